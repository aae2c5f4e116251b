// Statistics that need every observation: ranks, and deviations from each group's centre.
#pragma once

#include "oneway/kernels/simulation/moment_tests.hpp"
#include "oneway/kernels/simulation/sorting.hpp"

namespace oneway::simulation {
namespace {

inline F64 mean_of(const F64* rows, const Population& group, Pace& pace) {
  ShiftedSums<F64> sums{rows[0]};
  pace.repeat(group.size, [&](std::size_t i) { sums.add(rows[i]); });
  return summary_of(sums, group.per_n).mean;
}

inline F64 median_of(const F64* rows, std::size_t size, F64* scratch, Pace& pace) {
  pace.repeat(size, [&](std::size_t i) { scratch[i] = rows[i]; });
  sort_lanes(scratch, size, pace);
  return (scratch[(size - 1) / 2] + scratch[size / 2]) * 0.5;
}

// The F of absolute deviations from `centre_of(rows, group)`.
template <class Centre>
inline F64 deviations_f(const Block& block, const F64* rows, Summary* summaries, Pace& pace, Centre centre_of) {
  constexpr double kNoise = 0x1p-96;
  F64 noise{};
  for (std::size_t j = 0; j < block.groups; rows += block.populations[j++].size) {
    const Population& group = block.populations[j];
    const F64 centre = centre_of(rows, group);
    ShiftedSums<F64> sums{magnitude(rows[0] - centre)};
    pace.repeat(group.size, [&](std::size_t i) { sums.add(magnitude(rows[i] - centre)); });
    summaries[j] = summary_of(sums, group.per_n);
    noise += (centre * centre + sums.first * sums.first) * (group.n * kNoise);
  }
  // Deviations that are equal but for the rounding of their centre, as in evenly split binary data, do not differ.
  const F64 between = between_of(block, summaries), within = within_of(block, summaries);
  return f_ratio(block, {between > noise ? between : F64{}, within > noise ? within : F64{}});
}

// Adds each lane of each row of `ranks` to the sum of the group that its key's `label` bits name.
inline void sum_by_label(const Block& block, const F64* keys, const F64* ranks, std::uint64_t label, F64* sums,
                         Pace& pace) {
  // The ranks are whole numbers, so either way gives the same sums.
  if (block.groups <= kLanes<double>) {
    F64 held[kLanes<double>] = {};
    pace.repeat(block.observations, [&](std::size_t i) {
#pragma GCC unroll 8
      for (std::size_t j = 0; j < kLanes<double>; ++j) held[j] += (U64(keys[i]) & label) == j ? ranks[i] : F64{};
    });
    for (std::size_t j = 0; j < block.groups; ++j) sums[j] = held[j];
    return;
  }
  for (std::size_t j = 0; j < block.groups; ++j) sums[j] = F64{};
  pace.repeat(block.observations, [&](std::size_t i) {
    for (std::size_t lane = 0; lane < kLanes<double>; ++lane) {
      std::uint64_t key;
      __builtin_memcpy(&key, reinterpret_cast<const char*>(keys + i) + lane * sizeof key, sizeof key);
      reinterpret_cast<double*>(sums + (key & label))[lane] += reinterpret_cast<const double*>(ranks + i)[lane];
    }
  });
}

// The sums of squares of doubled mid-ranks, which overwrite `rows`. `keys` holds a row each and `sums` a group each.
inline Partition rank_partition(const Block& block, F64* rows, F64* keys, F64* sums, Pace& pace) {
  // Each value carries its group through the sort in its last few bits.
  const std::uint64_t label = ~std::uint64_t{0} >> __builtin_clzll(block.groups - 1);
  const std::size_t size = block.observations;
  for (std::size_t j = 0, at = 0; j < block.groups; at += block.populations[j++].size) {
    pace.repeat(block.populations[j].size,
                [&](std::size_t i) { keys[at + i] = F64((U64(rows[at + i]) & ~label) | j); });
  }
  sort_lanes(keys, size, pace);

  // A doubled mid-rank, less its mean, is the sum of the centred first and last positions of the run of ties.
  double position = -0.5 * static_cast<double>(size + 1);
  F64 previous = splat(kNaN), edge{}, total{};
  const auto edge_of_run = [&](std::size_t i) {
    const F64 value = F64(U64(keys[i]) & ~label);
    edge = value == previous ? edge : splat(position);
    previous = value;
    return edge;
  };
  pace.repeat(size, [&](std::size_t i) { position += 1, rows[i] = edge_of_run(i); });
  previous = splat(kNaN);
  pace.repeat(size, [&](std::size_t from_end) {
    const std::size_t i = size - 1 - from_end;
    rows[i] += edge_of_run(i);
    total += rows[i] * rows[i], position -= 1;
  });
  sum_by_label(block, keys, rows, label, sums, pace);

  F64 between{};
  for (std::size_t j = 0; j < block.groups; ++j) between += sums[j] * sums[j] / block.populations[j].n;
  return {between, max(total - between, F64{})};
}

}  // namespace
}  // namespace oneway::simulation
