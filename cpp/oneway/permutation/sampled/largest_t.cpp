#include "oneway/permutation/sampled/largest_t.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace oneway::permutation {

double least_observed_t(const Problem& problem, Code first, Code second) {
  const Judge& judge = problem.judge;
  if (!judge.is_defined()) return std::nan("");
  const auto size = [&](Code j) { return static_cast<double>(problem.design.sizes[j]); };
  const auto mean = [&](Code j) { return static_cast<double>(judge.observed().sums[j]) / size(j); };
  const double rounding = 0x1p-49 * (std::abs(mean(first)) + std::abs(mean(second)));
  const double gap = (std::abs(mean(first) - mean(second)) - rounding) / std::sqrt(1 / size(first) + 1 / size(second));
  const double least = gap - 2 * problem.scores.noise, within = judge.within(judge.surely_below());
  const auto df = static_cast<double>(problem.design.size() - problem.design.groups());
  return least <= 0 ? 0 : within > 0 ? least * std::sqrt(df / within) : INFINITY;
}

LargestT::LargestT(const Problem& problem)
    : judge_(problem.judge), df_(static_cast<double>(problem.design.size() - problem.design.groups())) {
  std::map<std::int64_t, std::vector<Code>> by_size;
  for (std::size_t j = 0; j < problem.design.groups(); ++j) by_size[problem.design.sizes[j]].push_back(Code(j));
  for (auto& [size, groups] : by_size) classes_.push_back({std::move(groups), 1 / static_cast<double>(size), 0, 0});
  for (const SizeClass& a : classes_) {
    for (const SizeClass& b : classes_) weights_.push_back(1 / (a.inverse + b.inverse));
  }
}

double LargestT::operator()(const Totals& totals) {
  for (SizeClass& same : classes_) {
    std::int64_t low = INT64_MAX, high = INT64_MIN;
    for (const Code j : same.groups) low = std::min(low, totals.sums[j]), high = std::max(high, totals.sums[j]);
    same.low = static_cast<double>(low) * same.inverse, same.high = static_cast<double>(high) * same.inverse;
  }
  double largest = 0;
  const double* weight = weights_.data();
  for (const SizeClass& a : classes_) {
    for (const SizeClass& b : classes_) largest = std::max(largest, (a.high - b.low) * (a.high - b.low) * *weight++);
  }
  const double within = judge_.within(judge_.at_most(judge_.strength(totals)));
  return within > 0 ? std::sqrt(largest * df_ / within) : INFINITY;
}

}  // namespace oneway::permutation
