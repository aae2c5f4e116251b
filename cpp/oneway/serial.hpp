// The Durbin-Watson statistic and its null moments, in O(N).
#pragma once

#include "oneway/sample.hpp"

namespace oneway {

struct DurbinWatson {
  double statistic, autocorrelation;
  // Of the statistic, for independent normal errors and this sequence of groups.
  double mean, variance;
};

// The residuals are in collection order and of about unit size. No row is missing, and there are more rows than groups.
DurbinWatson durbin_watson(std::span<const double> residuals, Groups groups);

}  // namespace oneway
