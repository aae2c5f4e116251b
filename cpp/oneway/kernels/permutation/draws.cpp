#include "oneway/kernels/permutation/draws.hpp"

#include "oneway/kernels/stream.hpp"

namespace oneway::permutation {

template <>
std::uint32_t draw_lanes<kTarget>(const LaneDraws& plan, LaneStreams& streams, Lanes<std::int16_t>* draws) {
  std::uint32_t rejected_lanes = 0;
  const Word *const first = plan.words, *const last = first + plan.word_count;
  for (std::size_t part = 0; part < kParts; ++part) {
    VectorStream stream(streams, part);
    const std::size_t offset = part * kLanes<std::int16_t>;
    const std::uint32_t* bounds = plan.bounds;
    Lanes<std::int16_t>* out = draws;
    U16 accepted = splat<std::uint16_t>(1);
    for (const Word* word = first; word != last; ++word) {
      const std::uint32_t* const end = bounds + word->draws;
      const std::uint32_t threshold = word->reject_below;
      U16 high = U16(stream.next());
      if (word->wide) {
        U16 low = U16(stream.next());
        do {
          const U16 bound = U16(splat(*bounds)), carried = mul_high(low, bound), draw = mul_high(high, bound);
          low *= bound;
          high = high * bound + carried;
          store((out++)->lane + offset, I16(high < carried ? draw + 1 : draw));
        } while (++bounds != end);
        const U16 upper = splat(static_cast<std::uint16_t>(threshold >> 16));
        const U16 least = low < static_cast<std::uint16_t>(threshold) ? upper + 1 : upper;
        accepted = high < least ? U16{} : accepted;
      } else {
        do {
          const U16 bound = U16(splat(*bounds));
          store((out++)->lane + offset, I16(mul_high(high, bound)));
          high *= bound;
        } while (++bounds != end);
        accepted = high < static_cast<std::uint16_t>(threshold) ? U16{} : accepted;
      }
    }
    rejected_lanes |= lane_bits(accepted == 0) << offset;
  }
  return ~rejected_lanes;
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
