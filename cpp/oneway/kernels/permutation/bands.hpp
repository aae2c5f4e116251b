// The walk of a chunk in 8-bit lanes: 19 operations for four steps of a boundary, where 16-bit lanes take 32.
#pragma once

#include "oneway/kernels/bytes.hpp"
#include "oneway/kernels/permutation/bounds.hpp"
#include "oneway/kernels/permutation/passes.hpp"
#include "oneway/kernels/permutation/walk.hpp"

namespace oneway::permutation {
namespace {

#ifdef ONEWAY_BYTES
constexpr bool kHasBands = true;
constexpr std::size_t kMostBandedInPass = kTarget == Isa::neon ? 8 : 4;

// Two slices at once. Draws and open places are measured from the band's first boundary. Each step
// leaves one bit, and the bits of four steps look up the sum of their levels.
inline void walk_band(const Chunk& chunk, Band band, const Quad* quads, const Lanes<std::int16_t>* draws,
                      const WalkScratch& scratch, Slice of) {
  const Slice also{of.offset + kLanes<std::int16_t>};
  const Lanes<std::int16_t>& lowest = scratch.open[band.begin];
  const auto in_band = [&, origin = of(lowest), origin_also = also(lowest)](const Lanes<std::int16_t>& places) {
    return narrowed(of(places) - origin, also(places) - origin_also);
  };
  const std::size_t length = chunk.end - chunk.begin;
  I8 steps[kLongestBanded + 3];
  const Lanes<std::int16_t>* const own = draws + chunk.begin;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < length; ++i) steps[i] = in_band(own[i]);
  steps[length] = steps[length + 1] = steps[length + 2] = splat<std::int8_t>(127);

  in_passes<kMostBandedInPass>(band.begin, band.end, [&]<std::size_t kCount>(std::size_t first) {
    I8 open[kCount];
    U16 sums[kCount], sums_also[kCount];
#pragma GCC unroll 8
    for (std::size_t j = 0; j < kCount; ++j) open[j] = in_band(scratch.open[first + j]), sums[j] = sums_also[j] = U16{};
    const Quad* quad = quads;
    for (const I8* step = steps; step < steps + length; step += 4, ++quad) {
      const I8 low_table = load_table(quad->low), high_table = load_table(quad->high);
#pragma GCC unroll 8
      for (std::size_t j = 0; j < kCount; ++j) {
        asm("" : "+r"(step));  // There are no registers to keep the steps in.
        I8 bits{};
#pragma GCC unroll 4
        for (std::size_t i = 0; i < 4; ++i) {
          const I8 taken = step[i] < open[j];
          open[j] = settled(open[j] + taken), bits = i ? average(bits, taken) : I8(U16(taken) & 0x8080);
        }
        const I8 index = I8(U16(bits) >> 4), low = look_up(low_table, index), high = look_up(high_table, index);
        sums[j] += join_first(low, high), sums_also[j] += join_second(low, high);
      }
    }
#pragma GCC unroll 8
    for (std::size_t j = 0; j < kCount; ++j) {
      const Lanes<std::int16_t>& before = scratch.open[first + j];
      const I8 taken = in_band(before) - open[j];
      store(scratch.still_open[first + j].lane + of.offset, of(before) - I16(join_first(taken, I8{})));
      store(scratch.still_open[first + j].lane + also.offset, also(before) - I16(join_second(taken, I8{})));
      store(scratch.levels[first + j].lane + of.offset, sums[j]);
      store(scratch.levels[first + j].lane + also.offset, sums_also[j]);
    }
  });
}

inline void walk_bands(const Walk& walk, const Chunk& chunk, const Quad* quads, const Lanes<std::int16_t>* draws,
                       const WalkScratch& scratch) {
  for (const Band* band = walk.bands; band != walk.bands + walk.band_count; ++band) {
    for (Slice of{0}; of.offset < kBatch; of.offset += kLanes<std::int8_t>)
      walk_band(chunk, *band, quads, draws, scratch, of);
  }
}
#else
constexpr bool kHasBands = false;

inline void walk_bands(const Walk&, const Chunk&, const Quad*, const Lanes<std::int16_t>*, const WalkScratch&) {}
#endif

}  // namespace
}  // namespace oneway::permutation
