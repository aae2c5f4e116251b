#include "oneway/kernels/permutation/sharp_strip.hpp"

#include "oneway/kernels/permutation/events.hpp"

namespace oneway::permutation {
namespace {

constexpr std::size_t kVectors = kSharpWidth / kLanes<double>, kAtOnce = kVectors < 4 ? kVectors : 4;

// Sums kAtOnce vectors of group j, from lane `first` on. Rows go in twos, which halves the chain of additions.
template <bool kSquares>
inline void sum_group(const SharpStrip& strip, const std::uint32_t* members, std::size_t size, std::size_t j,
                      std::size_t first) {
  const auto at = [&](std::size_t v) { return first + v * kLanes<double>; };
  F64 sums[kAtOnce], squares[kAtOnce];
#pragma GCC unroll 4
  for (std::size_t v = 0; v < kAtOnce; ++v) {
    sums[v] = size % 2 ? load(strip.rows[members[0]].lane + at(v)) : F64{};
    squares[v] = sums[v] * sums[v];
  }
  for (std::size_t i = size % 2; i < size; i += 2) {
    const SharpRow &one = strip.rows[members[i]], &other = strip.rows[members[i + 1]];
#pragma GCC unroll 4
    for (std::size_t v = 0; v < kAtOnce; ++v) {
      const F64 a = load(one.lane + at(v)), b = load(other.lane + at(v));
      sums[v] += a + b;
      if constexpr (kSquares) squares[v] += a * a + b * b;
    }
  }
#pragma GCC unroll 4
  for (std::size_t v = 0; v < kAtOnce; ++v) {
    store(strip.sums[j].lane + at(v), sums[v]);
    if constexpr (kSquares) store(strip.squares[j].lane + at(v), squares[v]);
  }
}

template <bool kSquares>
std::size_t screen(const SharpStrip strip, const Dealt dealt, const double* bars, bool misses_matter,
                   Lanes<std::int64_t>& hits, Event<double>* events) {
  const std::size_t k = dealt.groups;
  const Screen<double>& screen = strip.batch->screen;
  Event<double>* event = events;
  for (std::size_t number = 0; number < dealt.count; ++number) {
    for (std::size_t first = 0; first < kSharpWidth; first += kAtOnce * kLanes<double>) {
      const std::uint32_t* members = dealt.positions + number * dealt.stride;
      for (std::size_t j = 0; j < k; members += dealt.sizes[j++]) {
        sum_group<kSquares>(strip, members, dealt.sizes[j], j, first);
      }
    }
    Findings<double, kSharpWidth> findings(bars[number], misses_matter);
    for (Slice of{0}; of.offset < kSharpWidth; of.offset += kLanes<double>) {
      const Bounds<double> bounds = kSquares ? welch_bounds(screen, strip.group_lanes, k, strip.sums, strip.squares, of)
                                             : between_bounds(screen, strip.group_lanes, k, strip.sums, of);
      findings.add(of.offset, bounds, *strip.batch, hits, of);
    }
    event = findings.list(number, strip.in_use, event);
  }
  return event - events;
}

}  // namespace

template <>
std::size_t screen_sharp_strip<kTarget>(const SharpStrip& strip, const Dealt& dealt, const double* bars,
                                        bool misses_matter, Lanes<std::int64_t>& hits, Event<double>* events) {
  return (strip.squares ? screen<true> : screen<false>)(strip, dealt, bars, misses_matter, hits, events);
}

}  // namespace oneway::permutation
