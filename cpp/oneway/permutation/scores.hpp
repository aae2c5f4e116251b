// What is permuted: one whole number per observation.
#pragma once

#include "oneway/permutation/design.hpp"

namespace oneway::permutation {

// In the order of the Python names. Kruskal-Wallis and Brown-Forsythe are the F test on other scores.
enum class Statistic { f, welch, kruskal, brown_forsythe };

struct Scores {
  // By position. Their mean is within 1/2 of 0, and their magnitudes sum to less than 2^62.
  std::vector<std::int64_t> values;
  // How far the inputs' own rounding may move the root of the sum of squares between groups. 0 for data on a grid.
  double noise = 0;
};

// `values` are finite and by position. In a stratified design they are first centred within each stratum.
Scores scores_of(std::span<const double> values, const Design& design, Statistic statistic);

// One response's values by position.
std::vector<double> values_by_position(Responses responses, std::size_t column, const Design& design);

}  // namespace oneway::permutation
