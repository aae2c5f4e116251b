#include "oneway/kernels/permutation/tile.hpp"

#include "oneway/kernels/permutation/events.hpp"
#include "oneway/kernels/permutation/rows.hpp"

namespace oneway::permutation {
namespace {

struct WideSums {
  I32 of[2 * kAtOnce] = {};
};

// Adds up runs of rows. Even slots start a run at 2^15, so that they never borrow from their odd neighbours: one wide
// sum then takes both as they lie, and only the odd need parting.
class RunningSums {
 public:
  // fill(run) adds at most kRun rows to `run`.
  template <class Fill>
  void add_run(Fill fill) {
    Run run;
#pragma GCC unroll 4
    for (U16& vector : run) vector = U16(splat(kBias));
    fill(run);
#pragma GCC unroll 4
    for (std::size_t v = 0; v < kAtOnce; ++v) both_[v] += U32(run[v]), odd_[v] += I32(run[v]) >> 16;
    bias_ += kBias;
  }

  WideSums total() const {
    WideSums sums;
#pragma GCC unroll 4
    for (std::size_t v = 0; v < kAtOnce; ++v) {
      sums.of[2 * v] = I32(both_[v] - (U32(odd_[v]) << 16) - bias_), sums.of[2 * v + 1] = odd_[v];
    }
    return sums;
  }

 private:
  static constexpr std::uint32_t kBias = 1 << 15;

  U32 both_[kAtOnce] = {};
  I32 odd_[kAtOnce] = {};
  std::uint32_t bias_ = 0;
};

inline WideSums sum_rows(RowReader& reader, std::size_t count) {
  static_assert(kRun == 8);
  RunningSums sums;
  reader.for_each_eight(count, [&] { sums.add_run([&](Run& run) { reader.add_eight(run); }); });
  sums.add_run([&](Run& run) { reader.add_few(run, count); });
  return sums.total();
}

// Calls take(group, its sums) for each group of one strip.
template <class Take>
inline void for_each_group(const Plane& plane, const Dealt& dealt, const std::uint32_t* members, Strip strip,
                           Take take) {
  WideSums rest;
  strip.for_each_wide([&](std::size_t i, std::size_t batch, Slice of) { rest.of[i] = of(plane.total[batch]); });
  RowReader reader(plane.rows, members, strip);
  for (std::size_t j = 0; j < dealt.groups; ++j) {
    if (j == dealt.rest) continue;
    const WideSums sums = sum_rows(reader, dealt.sizes[j]);
    strip.for_each_wide([&](std::size_t i, std::size_t, Slice) { rest.of[i] -= sums.of[i]; });
    take(j, sums);
  }
  take(dealt.rest, rest);
}

inline void store_sums(const WideSums& sums, Strip strip, Lanes<float>* group, std::size_t k) {
  strip.for_each_wide([&](std::size_t i, std::size_t batch, Slice of) {
    store(group[batch * k].lane + of.offset, to_float(sums.of[i]));
  });
}

void sum_groups(const Plane& plane, const Dealt& dealt, const std::uint32_t* positions, Lanes<float>* totals) {
  for (Strip strip{0}; strip.first < kTileWidth; strip.first += kStrip) {
    for_each_group(plane, dealt, positions, strip,
                   [&](std::size_t j, const WideSums& sums) { store_sums(sums, strip, totals + j, dealt.groups); });
  }
}

// The sum of S^2/n of a complete tile, which needs no group's sum kept.
inline void find_strengths(const Tile& tile, const Dealt& dealt, const std::uint32_t* positions, Lanes<float>* out) {
  for (Strip strip{0}; strip.first < kTileWidth; strip.first += kStrip) {
    F32 strengths[2 * kAtOnce] = {};
    for_each_group(tile.scores, dealt, positions, strip, [&](std::size_t j, const WideSums& sums) {
      const float inverse = tile.group_lanes[0][j].inverse.lane[0];
      strip.for_each_wide([&](std::size_t i, std::size_t, Slice) {
        strengths[i] += to_float(sums.of[i]) * to_float(sums.of[i]) * inverse;
      });
    });
    strip.for_each_wide(
        [&](std::size_t i, std::size_t batch, Slice of) { store(out[batch].lane + of.offset, strengths[i]); });
  }
}

// How many values are present before each slot.
void rank_slots(const Tile& tile, const Dealt& dealt, const std::uint32_t* positions, Row* ranks) {
  for (Strip strip{0}; strip.first < kTileWidth; strip.first += kStrip) {
    U16 before[kAtOnce] = {};
    for (std::size_t slot = 0; slot < dealt.stride; ++slot) {
      const Row& present = tile.present[positions[slot]];
#pragma GCC unroll 4
      for (std::size_t v = 0; v < kAtOnce; ++v) {
        strip.put(ranks[slot], v, before[v]);
        before[v] += U16(strip(present, v));
      }
    }
  }
}

// The windows come by group.
void sum_windows(const Tile& tile, const Plane& plane, std::size_t k, const std::uint32_t* positions, const Row* ranks,
                 Lanes<float>* totals) {
  const Window* const last = tile.windows + tile.window_count;
  for (Strip strip{0}; strip.first < kTileWidth; strip.first += kStrip) {
    const Window* window = tile.windows;
    for (std::size_t j = 0; j < k; ++j) {
      RunningSums sums;
      for (; window != last && window->group == j; ++window) {
        for (std::size_t slot = window->begin; slot < window->end;) {
          sums.add_run([&](Run& run) {
            for (const std::size_t end = min<std::size_t>(window->end, slot + kRun); slot < end; ++slot) {
              const Row& row = plane.rows[positions[slot]];
#pragma GCC unroll 4
              for (std::size_t v = 0; v < kAtOnce; ++v) {
                const U16 place = U16(strip(ranks[slot], v)) - U16(strip(window->first, v));
                run[v] = place < U16(strip(window->size, v)) ? run[v] + U16(strip(row, v)) : run[v];
              }
            }
          });
        }
      }
      store_sums(sums.total(), strip, totals + j, k);
    }
  }
}

Bounds<float> bounds_of(const Tile& tile, std::size_t batch, std::size_t k, const TileScratch& scratch, Slice of) {
  const TileBatch<float>& lanes = tile.batches[batch];
  const GroupLanes<float>* const groups = tile.group_lanes[batch];
  if (!tile.squares.rows) return between_bounds(lanes.screen, groups, k, scratch.sums + batch * k, of);
  const SquareCoding& coding = tile.square_codings[batch];
  Lanes<float>* const squares = scratch.squares + batch * k;
  for (std::size_t j = 0; j < k; ++j) {
    store(squares[j].lane + of.offset, of(squares[j]) * of(coding.step) + of(groups[j].size) * of(coding.base));
  }
  return welch_bounds(lanes.screen, groups, k, scratch.sums + batch * k, squares, of);
}

// A few cache lines at each step: in a burst, the processor would wait for them.
class Prefetcher {
 public:
  explicit Prefetcher(Columns columns) : columns_(columns) {}

  void step() {
    if (at_ >= end_) {
      if (lane_ == columns_.count) return;
      at_ = reinterpret_cast<std::uintptr_t>(columns_.lanes[lane_++]), end_ = at_ + columns_.bytes;
    }
    for (std::size_t i = 0; i < kPerStep; ++i, at_ += kLine) __builtin_prefetch(reinterpret_cast<void*>(at_), 0, 2);
  }

 private:
  static constexpr std::size_t kLine = 64, kPerStep = 4;

  Columns columns_;
  std::uintptr_t at_ = 0, end_ = 0;
  std::size_t lane_ = 0;
};

// `kPlain` is for a tile with neither gaps nor squares.
template <bool kPlain>
std::size_t screen(const Tile& tile, const Dealt dealt, const float* bars, bool misses_matter,
                   const TileScratch& scratch, Lanes<std::int32_t>* hits, Event<float>* events) {
  const std::size_t k = dealt.groups;
  Event<float>* event = events;
  Prefetcher prefetcher(tile.exact);
  const TileBatch<float>* const batches = tile.batches;
  const std::uint64_t in_use = tile.in_use;
  for (std::size_t number = 0; number < dealt.count; ++number) {
    prefetcher.step();
    const std::uint32_t* const positions = dealt.positions + number * dealt.stride;
    Lanes<float> strengths[kTileBatches];
    if constexpr (kPlain) {
      find_strengths(tile, dealt, positions, strengths);
    } else if (tile.present) {
      rank_slots(tile, dealt, positions, scratch.ranks);
      sum_windows(tile, tile.scores, k, positions, scratch.ranks, scratch.sums);
      if (tile.squares.rows) sum_windows(tile, tile.squares, k, positions, scratch.ranks, scratch.squares);
    } else {
      sum_groups(tile.scores, dealt, positions, scratch.sums);
      sum_groups(tile.squares, dealt, positions, scratch.squares);
    }

    Findings<float, kTileWidth> findings(bars[number], misses_matter);
#pragma GCC unroll 8
    for (std::size_t first = 0; first < kTileWidth; first += kLanes<float>) {
      const std::size_t batch = first / kBatch;
      const Slice of{first % kBatch};
      const TileBatch<float>& lanes = batches[batch];
      const Bounds<float> bounds =
          kPlain ? between_bounds(lanes.screen, of(strengths[batch]), of) : bounds_of(tile, batch, k, scratch, of);
      findings.add(first, bounds, lanes, hits[batch], of);
    }
    event = findings.list(number, in_use, event);
  }
  return event - events;
}

}  // namespace

template <>
std::size_t screen_tile<kTarget>(const Tile& tile, const Dealt& dealt, const float* bars, bool misses_matter,
                                 const TileScratch& scratch, Lanes<std::int32_t>* hits, Event<float>* events) {
  const auto run = tile.present || tile.squares.rows ? screen<false> : screen<true>;
  return run(tile, dealt, bars, misses_matter, scratch, hits, events);
}

}  // namespace oneway::permutation
