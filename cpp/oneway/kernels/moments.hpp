// Size, mean and sum of squares of one contiguous run of values.
#pragma once

#include "oneway/kernels/target.hpp"

namespace oneway {

struct Moments {
  std::int64_t n = 0;
  // The mean is mean + mean_low: differences of means keep their digits under a large offset.
  double mean = 0, mean_low = 0;
  // The sum of squared deviations is squares * 4^exponent, so no scale overflows or underflows.
  double squares = 0;
  int exponent = 0;
  double min = 0, max = 0;
};

// `values` holds n > 0 numbers, none NaN. If one is infinite, only n, min and max mean anything.
template <Isa>
Moments moments_of(const double* values, std::size_t n);

}  // namespace oneway
