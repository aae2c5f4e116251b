// Arrangements without shuffling. Each lane is an arrangement, and all lanes visit the observations together. With m
// places left, a draw r below m gives the observation to the first group whose cumulative number of open places
// exceeds r. That takes one comparison per group, and no gather or scatter.
#pragma once

#include "oneway/kernels/permutation/screen.hpp"

namespace oneway::permutation {

// Within a chunk a value is taken as base + step * level, with levels so small that no group's sum of them overflows
// 16 bits. Cumulative sums do wrap, but their differences come out right.
struct Coding {
  double base, step;    // They fit single precision, unless the walk is sharp.
  std::uint16_t total;  // Of the chunk's levels, modulo 2^16.
  std::uint32_t first_quad;
};

// The sums of the 16 subsets of four consecutive levels, by byte. Bit i of the index stands for the i-th level.
struct Quad {
  std::uint8_t low[16], high[16];
};

struct Levels {
  const Doubled* single;
  const Quad* quads;  // Each chunk starts a new one.
};

// Boundaries between groups whose open places stay so close together, through a chunk, that they fit 8 bits.
struct Band {
  std::uint32_t begin, end;
};

// With bands, the most observations in a chunk, and the most places from a band's first boundary to its last.
inline constexpr std::size_t kLongestBanded = -INT8_MIN, kWidestBand = INT8_MAX;

// Consecutive observations of one stratum.
struct Chunk {
  std::uint32_t begin, end;
  const std::int16_t* opens;  // If it starts a stratum: the places of groups 0 to j there, for each j but the last.
  Coding scores, squares;
};

// A screen in double precision, for scores whose outliers would drown the others in single. Not for Welch.
struct SharpScreen {
  Cutoffs cutoffs;
  const double* inverses;  // Of the sizes, or 0.
};

struct Walk {
  const Chunk* chunks;
  std::size_t chunk_count, groups;
  Levels scores, squares;  // No squares but for Welch.
  const Band* bands;       // All the boundaries, or none.
  std::size_t band_count;
  const GroupLanes<float>* group_lanes;
  const Screen<float>* screen;
  const SharpScreen* sharp;  // Or null.
};

// Each has one entry per group.
struct WalkScratch {
  Lanes<std::int16_t>*open, *still_open;
  Lanes<std::uint16_t>* levels;
  Lanes<float>*sums, *squares;
  Lanes<double>* sharp_sums;
};

// Whether the set has any use for bands.
template <Isa>
bool walks_in_bands();

template <Isa>
Verdict screen_lanes(const Walk& walk, const Lanes<std::int16_t>* draws, const WalkScratch& scratch);

// The group of each observation in each lane.
template <Isa>
void label_lanes(const Walk& walk, const Lanes<std::int16_t>* draws, const WalkScratch& scratch,
                 Lanes<std::uint16_t>* labels);

}  // namespace oneway::permutation
