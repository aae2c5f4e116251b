// Exactly uniform bounded draws, by multiply-shift with rejection.
#pragma once

#include "oneway/kernels/permutation/screen.hpp"
#include "oneway/random.hpp"

namespace oneway::permutation {

// Several draws come from one random word of 16 or 32 bits (Brackett-Rozinsky and Lemire 2024). They are uniform and
// independent if what is left of the word is at least 2^bits modulo the product of their bounds, given here by halves.
struct Word {
  Doubled least_high, least_low;
  std::uint16_t draws;
  bool wide;
};

struct LaneDraws {
  const Word* words;
  std::size_t word_count;
  const Doubled* bounds;  // One per step.
};

// One draw per step and lane. Returns a bit for each lane in which no word was rejected; the others must be discarded
// whole, which leaves these exactly uniform.
template <Isa>
std::uint32_t draw_lanes(const LaneDraws& plan, LaneStreams& streams, Lanes<std::int16_t>* draws);

inline constexpr std::uint32_t kRejected = UINT32_MAX;
inline constexpr std::size_t kIndexStep = kLogicalBytes / sizeof(std::uint32_t);

// indices[i] below bounds[i], or kRejected, for a `count` that is a multiple of kIndexStep. Returns whether any was.
template <Isa>
bool draw_indices(const std::uint32_t* bounds, std::size_t count, LaneStreams& streams, std::uint32_t* indices);

// Writes `count` random bytes, and as many more as fill the last logical vector.
template <Isa>
void draw_bytes(std::size_t count, LaneStreams& streams, std::uint8_t* bytes);

}  // namespace oneway::permutation
