#include "oneway/kernels/permutation/draws.hpp"

#include "oneway/kernels/stream.hpp"

namespace oneway::permutation {

template <>
std::uint32_t draw_lanes<kTarget>(const LaneDraws& plan, LaneStreams& streams, Lanes<std::int16_t>* draws) {
  // Two parts at once share the loops, and hide the wait for each other's products.
  constexpr std::size_t kAtOnce = kParts > 1 ? 2 : 1, kWidth = kLanes<std::int16_t>;
  std::uint32_t accepted = 0;
  const Word *const first = plan.words, *const last = first + plan.word_count;
  for (std::size_t part = 0; part < kParts; part += kAtOnce) {
    VectorStream<kAtOnce> stream(streams, part);
    const std::uint32_t* bounds = plan.bounds;
    auto* out = reinterpret_cast<std::uint16_t*>(draws) + part * kWidth;
    U16 shortfall[kAtOnce] = {};
    for (const Word* word = first; word != last; ++word) {
      const auto for_each_draw = [&](auto draw) {
        const std::uint32_t* const end = bounds + word->draws;
        do {
          const U16 bound = U16(splat(*bounds));
#pragma GCC unroll 2
          for (std::size_t p = 0; p < kAtOnce; ++p) store(out + p * kWidth, draw(p, bound));
          out += kBatch;
        } while (++bounds != end);
      };
      U16 high[kAtOnce], low[kAtOnce];
      stream.next(high);
      if (word->wide) {
        stream.next(low);
        for_each_draw([&](std::size_t p, U16 bound) {
          const U16 carried = mul_high(low[p], bound), draw = mul_high(high[p], bound);
          low[p] *= bound, high[p] = high[p] * bound + carried;
          return plus_below(draw, high[p], carried);
        });
        const U16 least_high = U16(splat(word->least_high)), least_low = U16(splat(word->least_low));
#pragma GCC unroll 2
        for (std::size_t p = 0; p < kAtOnce; ++p)
          shortfall[p] |= excess(plus_below(least_high, low[p], least_low), high[p]);
      } else {
        for_each_draw([&](std::size_t p, U16 bound) {
          const U16 draw = mul_high(high[p], bound);
          high[p] *= bound;
          return draw;
        });
#pragma GCC unroll 2
        for (std::size_t p = 0; p < kAtOnce; ++p) shortfall[p] |= excess(U16(splat(word->least_low)), high[p]);
      }
    }
#pragma GCC unroll 2
    for (std::size_t p = 0; p < kAtOnce; ++p) accepted |= lane_bits(shortfall[p] == 0) << (part + p) * kWidth;
  }
  return accepted;
}

template <>
bool draw_indices<kTarget>(const std::uint32_t* bounds, std::size_t count, LaneStreams& streams,
                           std::uint32_t* indices) {
  constexpr std::uint64_t kLow = 0xffffffff;
  bool rejected = false;
  for (std::size_t part = 0; part < kParts; ++part) {
    VectorStream stream(streams, part);
    for (std::size_t i = part * kLanes<std::uint32_t>; i < count; i += kIndexStep) {
      const U32 bound = load(bounds + i);
      const U64 word = stream.next(), even = mul_wide(word, U64(bound)), odd = mul_wide(word >> 32, U64(bound) >> 32);
      const U32 rest = U32((even & kLow) | odd << 32);
      store(indices + i, U32(even >> 32 | (odd & ~kLow)));
      for (std::uint32_t suspects = lane_bits(rest < bound); suspects; suspects &= suspects - 1) {
        const std::size_t lane = __builtin_ctz(suspects);
        if (rest[lane] < -bounds[i + lane] % bounds[i + lane]) indices[i + lane] = kRejected, rejected = true;
      }
    }
  }
  return rejected;
}

template <>
void draw_bytes<kTarget>(std::size_t count, LaneStreams& streams, std::uint8_t* bytes) {
  for (std::size_t part = 0; part < kParts; ++part) {
    VectorStream stream(streams, part);
    for (std::size_t i = 0; i < count; i += kLogicalBytes)
      store(bytes + i + part * kBytes, Vec<std::uint8_t>(stream.next()));
  }
}

}  // namespace oneway::permutation
