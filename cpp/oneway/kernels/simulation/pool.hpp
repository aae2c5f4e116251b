// Random numbers, made well ahead of their use. A table look-up reads single lanes from memory, and stalls if the
// vector was stored only just before.
#pragma once

#include "oneway/kernels/stream.hpp"

namespace oneway::simulation {
namespace {

// The most vectors that are taken at once.
constexpr std::size_t kRun = 32;

// A word's sign picks a tail of a continuous law, and its magnitude, made odd, is 2^32 times the probability beyond.
inline F32 as_position(U32 word) { return to_float(I32(word | 1)); }
inline U32 as_word(U32 word) { return word; }

template <class V, V (*Convert)(U32)>
class Pool {
 public:
  Pool(LaneStreams& streams, std::size_t part) : streams_(streams), part_(part) {}

  // Valid until the next call.
  const V* take(std::size_t count) {
    if (used_ + count > kSize) [[unlikely]]
      renew();
    used_ += count;
    return items_ + (used_ - count);
  }

 private:
  static constexpr std::size_t kSize = 2 * kRun;

  [[gnu::noinline]] void renew() {
    VectorStream stream(streams_, part_);
#pragma GCC unroll 4
    for (std::size_t i = 0, used = used_; i < used; ++i) items_[i] = Convert(U32(stream.next()));
    used_ = 0;
  }

  V items_[kSize];
  LaneStreams& streams_;
  std::size_t part_, used_ = kSize;
};

using Positions = Pool<F32, as_position>;
using Words = Pool<U32, as_word>;

}  // namespace
}  // namespace oneway::simulation
