// A permutation test of one response, ready for any route.
#pragma once

#include "oneway/permutation/judge.hpp"

namespace oneway::permutation {

struct Problem {
  // `values` has one column. Rows that the design leaves out may hold anything; the others are finite.
  Problem(Responses values, Design positions, Statistic statistic)
      : design(std::move(positions)),
        scores(scores_of(values_by_position(values, 0, design), design, statistic)),
        judge(design, scores, statistic) {}

  Problem(Design positions, Scores given, Statistic statistic)
      : design(std::move(positions)), scores(std::move(given)), judge(design, scores, statistic) {}

  Design design;
  Scores scores;
  Judge judge;
};

}  // namespace oneway::permutation
