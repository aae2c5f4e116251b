// The passes that turn a response into whole numbers. With many responses they take as long as thousands of
// arrangements.
#pragma once

#include "oneway/kernels/target.hpp"

namespace oneway::permutation {

struct Extremes {
  double low, high, nearest_zero;
  // Of the values that are not 0: how many, and the sum of the upper 20 bits of their magnitudes.
  std::uint64_t count, logs;
};

template <Isa>
Extremes extremes_of(const double* values, std::size_t n);

// Of the distances from `origin` of the values times `factor`, each first brought within [least, most].
struct Distances {
  double factor = 1, origin = 0, least = 0, most = __builtin_inf();
};

struct DistanceSums {
  double sum, squares, largest;
};

template <Isa>
DistanceSums sum_distances(const double* values, std::size_t n, Distances distances);

// The greater of how far in all the values rise above `cut` and how far they fall below its negative.
template <Isa>
double excess_over(const double* values, std::size_t n, double cut);

// The whole numbers nearest to (value * factor - origin) * scale.
template <Isa>
void round_to_grid(const double* values, std::size_t n, double factor, double origin, double scale, std::int64_t* out);

// The sum of squares of what rounding takes from each value times `scale`.
template <Isa>
double rounding_errors(const double* values, std::size_t n, double scale);

}  // namespace oneway::permutation
