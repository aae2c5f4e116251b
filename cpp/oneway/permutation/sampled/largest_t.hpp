// The pooled-variance |t| of pairs of groups.
#pragma once

#include "oneway/permutation/problem.hpp"

namespace oneway::permutation {

// The least that the observed |t| of two groups may be but for rounding. NaN if the response is constant.
double least_observed_t(const Problem& problem, Code first, Code second);

// The largest |t| over all pairs. Among groups of one size only the least and greatest means can give it.
class LargestT {
 public:
  explicit LargestT(const Problem& problem);

  // Rounding errs towards a larger t, as the tie rule wants.
  double operator()(const Totals& totals);

 private:
  struct SizeClass {
    std::vector<Code> groups;
    double inverse, low, high;
  };

  const Judge& judge_;
  std::vector<SizeClass> classes_;
  std::vector<double> weights_;
  double df_;
};

}  // namespace oneway::permutation
