// Arrangements without shuffling. Each lane is an arrangement, and all lanes visit the observations together. With m
// places left, a draw r below m gives the observation to the first group whose cumulative number of open places
// exceeds r. That takes one comparison per group, and no gather or scatter.
#pragma once

#include "oneway/kernels/permutation/screen.hpp"

namespace oneway::permutation {

// Within a chunk a value is taken as base + step * level, with levels so small that no group's sum of them overflows
// 16 bits. Cumulative sums do wrap, but their differences come out right.
struct Coding {
  float base, step;
  std::uint16_t total;  // Of the chunk's levels, modulo 2^16.
};

// Consecutive observations of one stratum.
struct Chunk {
  std::uint32_t begin, end;
  const std::int16_t* opens;  // If it starts a stratum: the places of groups 0 to j there, for each j but the last.
  Coding scores, squares;
};

struct Walk {
  const Chunk* chunks;
  std::size_t chunk_count, groups;
  const Doubled *score_levels, *square_levels;  // No squares but for Welch.
  const GroupLanes* group_lanes;
  const Screen* screen;
};

// Each has one entry per group.
struct WalkScratch {
  Lanes<std::int16_t>*open, *still_open;
  Lanes<std::uint16_t>* levels;
  Lanes<float>*sums, *squares;
};

template <Isa>
Verdict screen_lanes(const Walk& walk, const Lanes<std::int16_t>* draws, const WalkScratch& scratch);

// The group of each observation in each lane.
template <Isa>
void label_lanes(const Walk& walk, const Lanes<std::int16_t>* draws, const WalkScratch& scratch,
                 Lanes<std::uint16_t>* labels);

}  // namespace oneway::permutation
