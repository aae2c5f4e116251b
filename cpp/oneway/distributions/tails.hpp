// Tails of the statistics that take the largest of several comparisons. Each tail is integrated itself, never taken
// from 1, so a small probability keeps its relative accuracy.
#pragma once

#include <functional>
#include <span>

#include "oneway/distributions/laws.hpp"

namespace oneway::distributions {

// One tail of a positive statistic, for any degrees of freedom. It never changes, so threads may share it.
class Tail {
 public:
  // Of the range of k standard normal values, over an independent estimate of their standard deviation.
  static Tail studentized_range(double k, Side side);

  // Of the logarithm of the largest of k sample variances over the smallest. df must be finite.
  static Tail log_variance_ratio(double k, Side side);

  // The upper tail of the largest |t| against one control. `counts[i]` treatments are `ratios[i]` times its size.
  static Tail dunnett(std::span<const double> ratios, std::span<const double> counts);

  double probability(double x, double df) const;

  // The x whose tail is p.
  double quantile(double p, double df) const;

 private:
  using LogTail = std::function<double(double log_x, double df)>;

  Tail(LogTail log_tail, Side side, double largest) : log_tail_(std::move(log_tail)), side_(side), largest_(largest) {}

  LogTail log_tail_;
  Side side_;
  double largest_;  // Any greater x counts as infinite.
};

}  // namespace oneway::distributions
