#include "oneway/kernels/permutation/walk.hpp"

#include "oneway/kernels/permutation/bounds.hpp"

namespace oneway::permutation {
namespace {

// How many boundaries between groups one pass keeps in registers, at two registers each.
constexpr std::size_t kMostInPass = kTarget == Isa::avx512 || kTarget == Isa::neon ? 10 : 6;

// Calls pass.operator()<count>(first) on runs of boundaries, as even in length as they can be.
template <std::size_t kCount = kMostInPass, class Pass>
void call_with_count(std::size_t count, std::size_t first, Pass pass) {
  if (count == kCount) return pass.template operator()<kCount>(first);
  if constexpr (kCount > 1) call_with_count<kCount - 1>(count, first, pass);
}

template <class Pass>
void in_passes(std::size_t boundaries, Pass pass) {
  for (std::size_t first = 0; first < boundaries;) {
    const std::size_t rest = boundaries - first;
    const std::size_t count = rest <= kMostInPass ? rest : rest < 2 * kMostInPass ? rest / 2 : kMostInPass;
    call_with_count(count, first, pass);
    first += count;
  }
}

void open_stratum(const Chunk& chunk, std::size_t boundaries, Lanes<std::int16_t>* open, Slice of) {
  for (std::size_t j = 0; chunk.opens && j < boundaries; ++j) store(open[j].lane + of.offset, splat(chunk.opens[j]));
}

// Leaves, for each boundary, the places still open below it and the sum of the levels that went there.
void walk_chunk(const Chunk& chunk, std::size_t boundaries, const std::uint32_t* levels,
                const Lanes<std::int16_t>* draws, const WalkScratch& scratch, Slice of) {
  in_passes(boundaries, [&]<std::size_t kCount>(std::size_t first) {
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

// Adds the chunk to each group's total. The even lanes of `of` land in its first half, and the odd in its second.
void add_chunk(const Chunk& chunk, Coding coding, std::size_t groups, const WalkScratch& scratch, Lanes<float>* totals,
               Slice of) {
  const Slice even = of, odd{of.offset + kLanes<float>};
  const bool is_first = chunk.begin == 0;
  U16 levels_before{}, taken_before{};
  const auto add = [&](Lanes<float>& total, U16 levels_so_far, U16 taken_so_far) {
    const U32 levels = U32(levels_so_far - levels_before), taken = U32(taken_so_far - taken_before);
    levels_before = levels_so_far, taken_before = taken_so_far;
    const F32 evens = to_float(I32(levels & 0xffff)) * coding.step + to_float(I32(taken & 0xffff)) * coding.base;
    const F32 odds = to_float(I32(levels >> 16)) * coding.step + to_float(I32(taken >> 16)) * coding.base;
    store(total.lane + even.offset, is_first ? evens : evens + even(total));
    store(total.lane + odd.offset, is_first ? odds : odds + odd(total));
  };
  for (std::size_t j = 0; j + 1 < groups; ++j) {
    add(totals[j], of(scratch.levels[j]), U16(of(scratch.open[j]) - of(scratch.still_open[j])));
  }
  add(totals[groups - 1], splat(coding.total), splat(static_cast<std::uint16_t>(chunk.end - chunk.begin)));
}

std::uint32_t interleaved_bits(I32 even, I32 odd) { return lane_bits(I16((even & 0xffff) | (odd & ~0xffff))); }

}  // namespace

template <>
Verdict screen_lanes<kTarget>(const Walk& walk, const Lanes<std::int16_t>* draws, const WalkScratch& buffers) {
  const std::size_t k = walk.groups;
  const Screen& screen = *walk.screen;
  WalkScratch scratch = buffers;
  for (const Chunk* chunk = walk.chunks; chunk != walk.chunks + walk.chunk_count; ++chunk) {
    for (Slice of{0}; of.offset < kBatch; of.offset += kLanes<std::int16_t>) {
      open_stratum(*chunk, k - 1, scratch.open, of);
      walk_chunk(*chunk, k - 1, walk.score_levels, draws, scratch, of);
      add_chunk(*chunk, chunk->scores, k, scratch, scratch.sums, of);
      if (!walk.square_levels) continue;
      walk_chunk(*chunk, k - 1, walk.square_levels, draws, scratch, of);
      add_chunk(*chunk, chunk->squares, k, scratch, scratch.squares, of);
    }
    Lanes<std::int16_t>* const spent = scratch.open;
    scratch.open = scratch.still_open, scratch.still_open = spent;
  }

  const auto bounds = [&](Slice of) {
    return walk.square_levels ? welch_bounds(screen, walk.group_lanes, k, scratch.sums, scratch.squares, of)
                              : between_bounds(screen, walk.group_lanes, k, scratch.sums, of);
  };
  std::uint32_t reached = 0, missed = 0;
  for (Slice of{0}; of.offset < kBatch; of.offset += kLanes<std::int16_t>) {
    const Bounds even = bounds(of), odd = bounds({of.offset + kLanes<float>});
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
    for (Slice of{0}; of.offset < kBatch; of.offset += kLanes<std::int16_t>) {
      open_stratum(*chunk, boundaries, scratch.open, of);
      in_passes(boundaries, [&]<std::size_t kCount>(std::size_t first) {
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
