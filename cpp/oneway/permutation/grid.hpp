// A response as whole numbers, in which ties can be decided exactly.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace oneway::permutation {

// The values up to a shift and a positive factor.
struct Grid {
  std::vector<std::int64_t> values;
  // Bounds on the error of one value and on the root sum of squared errors, in steps of the grid. They are 0 when the
  // data lie on a grid of their own, such as decimals, counts or a rating scale under any offset and scale.
  double worst_error = 0, total_error = 0;
};

// The sum of the magnitudes of any Grid's values is below this. It leaves room to centre them and to double them, and
// the squares of their sums still fit 128 bits.
inline constexpr double kGridLimit = 0x1p59;

// `values` are finite.
Grid on_grid(std::span<const double> values);

// The finest grid, whatever the data's own.
Grid on_fine_grid(std::span<const double> values);

}  // namespace oneway::permutation
