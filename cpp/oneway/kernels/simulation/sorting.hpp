// Batcher's bitonic network, which sorts each lane on its own with no branch on the data. It runs depth first, so that
// long rows are worked on in cache, and several levels at a time, in registers.
#pragma once

#include "oneway/kernels/simulation/elementary.hpp"
#include "oneway/kernels/simulation/lanes.hpp"

namespace oneway::simulation {
namespace {

inline void order(F64& low, F64& high) {
  const F64 least = min(low, high);
  high = max(low, high), low = least;
}

// Orders each i and i ^ kMask, for each mask in turn, among kWidth rows that lie `stride` apart.
template <std::size_t kWidth, std::size_t... kMasks>
inline void exchange(F64* rows, std::size_t stride) {
  F64 held[kWidth];
  const auto level = [&]<std::size_t kMask> {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kWidth; ++i) {
      if (i < (i ^ kMask)) order(held[i], held[i ^ kMask]);
    }
  };
#pragma GCC unroll 8
  for (std::size_t i = 0; i < kWidth; ++i) held[i] = rows[i * stride];
  (level.template operator()<kMasks>(), ...);
#pragma GCC unroll 8
  for (std::size_t i = 0; i < kWidth; ++i) rows[i * stride] = held[i];
}

// The largest power of two below `size`.
inline std::size_t lower_part(std::size_t size) { return std::size_t{1} << (63 - __builtin_clzll(size - 1)); }

// Sorts rows that are bitonic when infinities fill them up to a power of two.
inline void merge_bitonic(F64* rows, std::size_t size, Pace& pace) {
  if (size == kSortedTogether) return exchange<kSortedTogether, 4, 2, 1>(rows, 1);
  const std::size_t half = lower_part(size), quarter = half / 2;
  if (size == 2 * half && quarter >= kSortedTogether) {
    pace.repeat(quarter, [&](std::size_t i) { exchange<4, 2, 1>(rows + i, quarter); });
    for (std::size_t at = 0; at < size; at += quarter) merge_bitonic(rows + at, quarter, pace);
    return;
  }
  for (std::size_t i = half; i < size; ++i) order(rows[i - half], rows[i]);
  merge_bitonic(rows, half, pace), merge_bitonic(rows + half, size - half, pace);
}

inline void sort_padded(F64* rows, std::size_t size, Pace& pace) {
  if (size == kSortedTogether) return exchange<kSortedTogether, 1, 3, 1, 7, 2, 1>(rows, 1);
  const std::size_t half = lower_part(size);
  sort_padded(rows, half, pace), sort_padded(rows + half, size - half, pace);
  for (std::size_t i = half; i < size; ++i) order(rows[2 * half - 1 - i], rows[i]);
  merge_bitonic(rows, half, pace), merge_bitonic(rows + half, size - half, pace);
}

// `rows` has room up to the next multiple of kSortedTogether.
inline void sort_lanes(F64* rows, std::size_t size, Pace& pace) {
  for (; size % kSortedTogether != 0; ++size) rows[size] = splat(kInfinity);
  sort_padded(rows, size, pace);
}

}  // namespace
}  // namespace oneway::simulation
