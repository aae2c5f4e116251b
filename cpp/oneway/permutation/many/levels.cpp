#include "oneway/permutation/many/levels.hpp"

#include <algorithm>
#include <cmath>

#include "oneway/isa.hpp"
#include "oneway/kernels/permutation/coding.hpp"

namespace oneway::permutation {

double largest_scale(std::span<const double> values, double run, double room, double extra) {
  const DistanceSums sizes = dispatch([&]<Isa isa> { return sum_distances<isa>(values.data(), values.size(), {}); });
  const double squares = sizes.squares, largest = sizes.largest;
  if (largest == 0) return 1;
  // Whatever the cut, `run` values sum to at most run * cut plus all that sticks out above it.
  const auto n = static_cast<double>(values.size());
  const double cut = std::sqrt(squares / n) * std::max(0.0, std::sqrt(2 * std::log(n / std::min(run, n))) - 0.9);
  const double excess = dispatch([&]<Isa isa> { return excess_over<isa>(values.data(), values.size(), cut); });
  const double widest = std::min(run * largest, run * cut + excess);
  return std::min(room / (widest + extra), 0x1p29 / std::sqrt(squares * n));
}

WrittenLane write_levels(std::span<const double> values, double scale, std::size_t slot, std::span<Row> rows) {
  std::int32_t total = 0;
  for (std::size_t at = 0; at < values.size(); ++at) {
    total += slot_at(rows[at], slot) = static_cast<std::int16_t>(rounded(values[at] * scale));
  }
  return {total,
          std::sqrt(dispatch([&]<Isa isa> { return rounding_errors<isa>(values.data(), values.size(), scale); }))};
}

}  // namespace oneway::permutation
