// From the bounds of a tile's lanes under one arrangement to its sure hits and its events.
#pragma once

#include "oneway/kernels/permutation/bounds.hpp"
#include "oneway/kernels/permutation/tile.hpp"

namespace oneway::permutation {
namespace {

template <class Real, std::size_t kWidth>
class Findings {
 public:
  Findings(Real bar, bool misses_matter) : bar_(splat(bar)), always_(misses_matter ? ~0u : 0) {}

  // Takes the vector of lanes from `first` on, which is `of` its batch.
  template <class Count>
  [[gnu::always_inline]] void add(std::size_t first, Bounds<Real> bounds, const TileBatch<Real>& batch,
                                  Lanes<Count>& hits, Slice of) {
    constexpr std::uint32_t kAllLanes = (1u << kLanes<Real>)-1;
    const auto [low, high] = bounds;
    store(lows_ + first, low), store(highs_ + first, high);
    const Vec<Real> above = of(batch.screen.above);
    store(hits.lane + of.offset, low > above ? of(hits) + 1 : of(hits));
    // Written so that a NaN settles nothing.
    const std::uint32_t open = ~bits_below(high, of(batch.screen.below));
    const Vec<Real> reach = (high - of(batch.offset)) * (of(batch.slope) * bar_ + of(batch.intercept));
    doubtful_ |= std::uint64_t{open & ~bits_below(above, low) & kAllLanes} << first;
    high_enough_ |= std::uint64_t{(open | always_) & ~bits_below(reach, bar_) & kAllLanes} << first;
  }

  // Returns the end of the events that it writes.
  [[gnu::always_inline]] Event<Real>* list(std::size_t arrangement, std::uint64_t in_use, Event<Real>* event) const {
    for (std::uint64_t rest = (doubtful_ | high_enough_) & in_use; rest; rest &= rest - 1) {
      const auto lane = static_cast<std::uint8_t>(__builtin_ctzll(rest));
      *event++ = {static_cast<std::uint16_t>(arrangement), lane,        bool(doubtful_ >> lane & 1),
                  bool(high_enough_ >> lane & 1),          lows_[lane], highs_[lane]};
    }
    return event;
  }

 private:
  alignas(kLogicalBytes) Real lows_[kWidth], highs_[kWidth];
  Vec<Real> bar_;
  std::uint32_t always_;
  std::uint64_t doubtful_ = 0, high_enough_ = 0;
};

}  // namespace
}  // namespace oneway::permutation
