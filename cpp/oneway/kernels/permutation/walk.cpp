#include "oneway/kernels/permutation/walk.hpp"

#include "oneway/kernels/permutation/bands.hpp"
#include "oneway/kernels/permutation/bounds.hpp"
#include "oneway/kernels/permutation/passes.hpp"

namespace oneway::permutation {
namespace {

// How many boundaries between groups one pass keeps in registers, at two registers each.
constexpr std::size_t kMostInPass = kTarget == Isa::avx512 || kTarget == Isa::neon ? 10 : 6;

inline void open_stratum(const Chunk& chunk, std::size_t boundaries, Lanes<std::int16_t>* open) {
  const std::int16_t* const opens = chunk.opens;
  for (std::size_t j = 0; opens && j < boundaries; ++j) {
    const I16 places = splat(opens[j]);
    for (std::size_t part = 0; part < kParts; ++part) store(open[j].lane + part * kLanes<std::int16_t>, places);
  }
}

// Leaves, for each boundary, the places still open below it and the sum of the levels that went there.
void walk_chunk(const Chunk& chunk, std::size_t boundaries, const Doubled* levels, const Lanes<std::int16_t>* draws,
                const WalkScratch& scratch, Slice of) {
  in_passes<kMostInPass>(0, boundaries, [&]<std::size_t kCount>(std::size_t first) {
    I16 open[kCount];
    U16 sums[kCount];
#pragma GCC unroll 16
    for (std::size_t j = 0; j < kCount; ++j) open[j] = of(scratch.open[first + j]), sums[j] = U16{};
#pragma GCC unroll 2
    for (std::size_t i = chunk.begin, end = chunk.end; i < end; ++i) {
      const I16 draw = of(draws[i]);
      const U16 level = U16(splat(levels[i]));
#pragma GCC unroll 16
      for (std::size_t j = 0; j < kCount; ++j) take_if_below(draw, open[j], sums[j], level);
    }
#pragma GCC unroll 16
    for (std::size_t j = 0; j < kCount; ++j) {
      store(scratch.still_open[first + j].lane + of.offset, open[j]);
      store(scratch.levels[first + j].lane + of.offset, sums[j]);
    }
  });
}

// A vector of 16-bit lanes widens to this many of Real: the `way`-th takes every kWays-th lane from the `way`-th on.
template <class Real>
constexpr std::size_t kWays = sizeof(Real) / sizeof(std::uint16_t);

template <class Real>
inline Vec<Real> widened(U16 v, std::size_t way) {
  if constexpr (sizeof(Real) == sizeof(float)) {
    return to_float(I32(U32(v) >> 16 * way & 0xffff));
  } else {
    return F64((U64(v) >> 16 * way & 0xffff) | U64(splat(0x1p52))) - 0x1p52;
  }
}

// Adds the chunk to each group's total, in which the ways of `of` lie one after another.
template <class Real>
void add_chunk(const Chunk& chunk, const Coding& coding, std::size_t groups, const WalkScratch& scratch,
               Lanes<Real>* totals, Slice of) {
  const auto base = static_cast<Real>(coding.base), step = static_cast<Real>(coding.step);
  const bool is_first = chunk.begin == 0;
  U16 levels_before{}, taken_before{};
  const auto add = [&](Lanes<Real>& total, U16 levels_so_far, U16 taken_so_far) {
    const U16 levels = levels_so_far - levels_before, taken = taken_so_far - taken_before;
    levels_before = levels_so_far, taken_before = taken_so_far;
#pragma GCC unroll 4
    for (std::size_t way = 0; way < kWays<Real>; ++way) {
      Real* const at = total.lane + of.offset + way * kLanes<Real>;
      const Vec<Real> sum = widened<Real>(levels, way) * step + widened<Real>(taken, way) * base;
      store(at, is_first ? sum : sum + load(at));
    }
  };
  for (std::size_t j = 0; j + 1 < groups; ++j) {
    add(totals[j], of(scratch.levels[j]), U16(of(scratch.open[j]) - of(scratch.still_open[j])));
  }
  add(totals[groups - 1], splat(coding.total), splat(static_cast<std::uint16_t>(chunk.end - chunk.begin)));
}

template <class Real>
void sum_chunk(const Walk& walk, const Chunk& chunk, const Coding& coding, Levels levels,
               const Lanes<std::int16_t>* draws, const WalkScratch& scratch, Lanes<Real>* totals) {
  const bool banded = kHasBands && walk.band_count > 0;
  if (banded) walk_bands(walk, chunk, levels.quads + coding.first_quad, draws, scratch);
  for (Slice of{0}; of.offset < kBatch; of.offset += kLanes<std::int16_t>) {
    if (!banded) walk_chunk(chunk, walk.groups - 1, levels.single, draws, scratch, of);
    add_chunk(chunk, coding, walk.groups, scratch, totals, of);
  }
}

std::uint32_t interleaved_bits(I32 even, I32 odd) { return lane_bits(I16((even & 0xffff) | (odd & ~0xffff))); }

Verdict sharp_verdict(const SharpScreen& screen, std::size_t k, const Lanes<double>* sums) {
  std::uint32_t reached = 0, missed = 0;
  for (std::size_t first = 0; first < kBatch; first += kLanes<std::int16_t>) {
    U64 hits{}, misses{};
#pragma GCC unroll 4
    for (std::size_t way = 0; way < kWays<double>; ++way) {
      const Slice of{first + way * kLanes<double>};
      F64 strength{};
      for (std::size_t j = 0; j < k; ++j) strength += of(sums[j]) * of(sums[j]) * screen.inverses[j];
      const std::uint64_t own = std::uint64_t{0xffff} << 16 * way;
      hits |= U64(strength > screen.cutoffs.hit) & own, misses |= U64(strength < screen.cutoffs.miss) & own;
    }
    reached |= lane_bits(I16(hits)) << first, missed |= lane_bits(I16(misses)) << first;
  }
  return {reached, ~(reached | missed)};
}

}  // namespace

template <>
bool walks_in_bands<kTarget>() {
  return kHasBands;
}

template <>
Verdict screen_lanes<kTarget>(const Walk& walk, const Lanes<std::int16_t>* draws, const WalkScratch& buffers) {
  const std::size_t k = walk.groups;
  const Screen<float>& screen = *walk.screen;
  WalkScratch scratch = buffers;
  for (const Chunk* chunk = walk.chunks; chunk != walk.chunks + walk.chunk_count; ++chunk) {
    open_stratum(*chunk, k - 1, scratch.open);
    if (walk.sharp) {
      sum_chunk(walk, *chunk, chunk->scores, walk.scores, draws, scratch, scratch.sharp_sums);
    } else {
      sum_chunk(walk, *chunk, chunk->scores, walk.scores, draws, scratch, scratch.sums);
    }
    if (walk.squares.single) sum_chunk(walk, *chunk, chunk->squares, walk.squares, draws, scratch, scratch.squares);
    Lanes<std::int16_t>* const spent = scratch.open;
    scratch.open = scratch.still_open, scratch.still_open = spent;
  }
  if (walk.sharp) return sharp_verdict(*walk.sharp, k, scratch.sharp_sums);

  const auto bounds = [&](Slice of) {
    return walk.squares.single ? welch_bounds(screen, walk.group_lanes, k, scratch.sums, scratch.squares, of)
                               : between_bounds(screen, walk.group_lanes, k, scratch.sums, of);
  };
  std::uint32_t reached = 0, missed = 0;
  for (Slice of{0}; of.offset < kBatch; of.offset += kLanes<std::int16_t>) {
    const Bounds<float> even = bounds(of), odd = bounds({of.offset + kLanes<float>});
    reached |= interleaved_bits(even.low > of(screen.above), odd.low > of(screen.above)) << of.offset;
    missed |= interleaved_bits(even.high < of(screen.below), odd.high < of(screen.below)) << of.offset;
  }
  return {reached, ~(reached | missed)};
}

template <>
void label_lanes<kTarget>(const Walk& walk, const Lanes<std::int16_t>* draws, const WalkScratch& scratch,
                          Lanes<std::uint16_t>* labels) {
  const std::size_t boundaries = walk.groups - 1;
  const U16 last_group = splat(static_cast<std::uint16_t>(boundaries)), minus_one = ~U16{};
  for (const Chunk* chunk = walk.chunks; chunk != walk.chunks + walk.chunk_count; ++chunk) {
    open_stratum(*chunk, boundaries, scratch.open);
    for (Slice of{0}; of.offset < kBatch; of.offset += kLanes<std::int16_t>) {
      in_passes<kMostInPass>(0, boundaries, [&]<std::size_t kCount>(std::size_t first) {
        I16 open[kCount];
#pragma GCC unroll 16
        for (std::size_t j = 0; j < kCount; ++j) open[j] = of(scratch.open[first + j]);
        for (std::size_t i = chunk->begin, end = chunk->end; i < end; ++i) {
          const I16 draw = of(draws[i]);
          U16 label = first == 0 ? last_group : of(labels[i]);
#pragma GCC unroll 16
          for (std::size_t j = 0; j < kCount; ++j) take_if_below(draw, open[j], label, minus_one);
          store(labels[i].lane + of.offset, label);
        }
#pragma GCC unroll 16
        for (std::size_t j = 0; j < kCount; ++j) store(scratch.open[first + j].lane + of.offset, open[j]);
      });
    }
  }
}

}  // namespace oneway::permutation
