// Many responses under one arrangement. Each lane is a response. A tile of them stays in the first-level cache while a
// batch of arrangements streams past, and a group's sum is a sum of rows.
#pragma once

#include "oneway/kernels/permutation/screen.hpp"

namespace oneway::permutation {

// Two vectors to a row halve the loads of row numbers.
inline constexpr std::size_t kTileBatches = 2, kTileWidth = kTileBatches * kBatch;

// One position's levels. Widening parts the even slots from the odd, so slots 2i and 2i + 1 of a batch hold its
// responses i and i + kBatch / 2. A missing value has level 0.
struct Row {
  Lanes<std::int16_t> batch[kTileBatches];
};

// A position shifted by this much must fit 32 bits.
inline constexpr int kRowShift = 4;

// Rows are added in 16 bits this many at a time. Short runs allow fine levels, and so few rechecks.
inline constexpr std::size_t kRun = 8;

// The scores of a tile, or their centred squares. No kRun rows of it overflow 16 bits.
struct Plane {
  const Row* rows;
  Lanes<std::int32_t> total[kTileBatches];
};

template <class Real>
struct TileBatch {
  Screen<Real> screen;
  // A strength s has a statistic below t if (s - offset) * (slope * t + intercept) < t.
  Lanes<Real> offset, slope, intercept;
};

// A sum of squares is step * (the sum of its levels) + base * n.
struct SquareCoding {
  Lanes<float> step, base;
};

// With values missing, a cell takes the values that come `first`-th to (`first` + `size`)-th in the shuffled order of
// all those present. They lie in slots [begin, end). Counts wrap at 2^16.
struct Window {
  std::uint32_t group, begin, end;
  Row first, size;
};

// The exact scores of some lanes. Rechecks will read them in random order, so the kernel fetches them as it goes.
struct Columns {
  const std::int64_t* const* lanes;
  std::size_t count, bytes;
};

struct Tile {
  Plane scores, squares;  // The second has no rows but for Welch.
  const Row* present;     // 1 or 0; null if nothing is missing.
  const TileBatch<float>* batches;
  const SquareCoding* square_codings;  // By batch.
  const GroupLanes<float>* group_lanes[kTileBatches];
  const Window* windows;
  std::size_t window_count;
  std::uint64_t in_use;  // A bit for each lane that holds a response.
  Columns exact;
};

inline constexpr std::size_t kMostArrangements = 512;

// Arrangements, `stride` numbers each. For a complete tile these list the members of each group in turn, but for
// `rest`, which has all the others; it is `groups` if none is left out. For a tile with gaps they are the position that
// each slot takes.
struct Dealt {
  const std::uint32_t* positions;
  std::size_t count, stride;
  const std::int64_t* sizes;
  std::size_t groups, rest;
};

// A lane that the screen could not settle, or whose statistic may reach its arrangement's bar.
template <class Real>
struct Event {
  std::uint16_t arrangement;
  std::uint8_t lane;
  bool doubtful, high_enough;
  Real low, high;
};

struct TileScratch {
  Lanes<float>*sums, *squares;  // kTileBatches * groups of each.
  Row* ranks;                   // One for each slot, if the tile has gaps.
};

// Adds each lane's sure hits to `hits`, and returns the number of events, which come by arrangement and then by lane.
// A sure miss is no event, unless `misses_matter`.
template <Isa>
std::size_t screen_tile(const Tile& tile, const Dealt& dealt, const float* bars, bool misses_matter,
                        const TileScratch& scratch, Lanes<std::int32_t>* hits, Event<float>* events);

}  // namespace oneway::permutation
