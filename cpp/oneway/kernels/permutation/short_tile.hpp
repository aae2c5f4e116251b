// A faster screen for a tile with neither gaps nor squares. Its levels are so coarse that a whole group's sum fits 16
// bits, and so does the strength. That leaves more lanes in doubt, so a second screen adds up what rounding took.
#pragma once

#include "oneway/kernels/permutation/tile.hpp"

namespace oneway::permutation {

// A remainder is what rounding took from a level, in these parts of a level, plus kNoRemainder.
inline constexpr double kRemainderSteps = 254;
inline constexpr std::uint8_t kNoRemainder = 128;

// Remainders and labels come by position, in some whole blocks to a lane or an arrangement.
struct alignas(kLogicalBytes) Bytes {
  std::uint8_t of[kLogicalBytes];
};

// The second screen of one lane.
struct FineLane {
  Cutoffs cutoffs;
  double error;        // Of the root of a strength.
  std::int64_t total;  // Of the remainders.
  // A lane whose height is under (s - base) * rise - lift has a lesser statistic than this lane has at strength s.
  double base, rise;
};

// Slots are in the order of the lanes. With * for a product over 2^15, rounded, a lane's grade is the sum of
// S * (S * weight) over the groups, or 2^15 - 1 if that is less.
struct ShortTile {
  const Row* rows;
  Row total;
  // A lane hits if its grade is over `hit`, and misses if it is under `miss`.
  Row hit, miss;
  // Its statistic is below t if its height, grade * gain, is under both `ceiling` and t / (bend * t + 1) * stretch -
  // lift.
  Row gain;
  float ceiling, bend, stretch, lift;
  const Bytes* remainders;
  std::size_t blocks;
  std::int64_t size;
  std::uint64_t in_use;
  FineLane fine[kTileWidth];
};

struct ShortGroup {
  Doubled weight;
  double inverse;  // Of the size.
};

inline constexpr std::size_t kMostBundleRows = 16;

// Arrangements that go two by two. Some bundles of rows lie within one group in both, and are summed once. A pair's
// recipe lists the rows of each bundle, and then each arrangement's groups, with row N + b for the sum of bundle b.
struct Pairs {
  std::size_t count, bundles, bundle_rows;
  const std::uint16_t* order;  // All the arrangements: the pairs, then the others.
  const std::uint32_t* recipes;
  const std::int64_t* lengths;  // Of each group's list in a recipe.
};

// Doubts are gathered from this many arrangements and settled together, since a branch on each would often go wrong.
inline constexpr std::size_t kKept = 6;

// What the screen needs of a batch besides its lists. Labels give each position's group, with `rest` as padding.
struct ShortBatch {
  const Bytes* labels;
  const ShortGroup* groups;
  Pairs pairs;
  Row* sums;                    // Room for kKept rows for each group.
  Row* rows;                    // Room for the tile and the bundles, if there are pairs.
  std::size_t* second_screens;  // Rises by the number of lanes that the first screen left in doubt.
};

// As screen_tile, but a lane may have an event of each kind.
template <Isa>
std::size_t screen_short_tile(const ShortTile& tile, const Dealt& dealt, const ShortBatch& batch, const float* bars,
                              bool misses_matter, Lanes<std::int32_t>* hits, Event<float>* events);

}  // namespace oneway::permutation
