// Rounding a response's scores to the 16-bit levels of one lane.
#pragma once

#include <span>

#include "oneway/kernels/permutation/tile.hpp"
#include "oneway/permutation/screen.hpp"

namespace oneway::permutation {

// More than a few roundings in single precision.
inline constexpr double kSlack = 16 * kRounding<float>;

inline double rounded(double level) { return level + 0x1.8p52 - 0x1.8p52; }

inline std::int16_t& slot_at(Row& row, std::size_t slot) { return row.batch[slot / kBatch].lane[slot % kBatch]; }

// The slot of a lane whose sums are widened.
inline std::size_t slot_for(std::size_t lane) {
  return lane / kBatch * kBatch + lane % (kBatch / 2) * 2 + lane % kBatch / (kBatch / 2);
}

inline std::int16_t& slot_of(Row& row, std::size_t lane) { return slot_at(row, slot_for(lane)); }

// The largest factor at which no `run` of the values and `extra` sum to more than `room`, nor all of them overflow 32
// bits.
double largest_scale(std::span<const double> values, double run = kRun, double room = INT16_MAX - kRun,
                     double extra = 0);

struct WrittenLane {
  std::int32_t total;
  double error;  // The root sum of squares of what rounding took.
};

WrittenLane write_levels(std::span<const double> values, double scale, std::size_t slot, std::span<Row> rows);

}  // namespace oneway::permutation
