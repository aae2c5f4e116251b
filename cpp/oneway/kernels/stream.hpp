// SFC64 on native vectors.
#pragma once

#include "oneway/kernels/vec.hpp"
#include "oneway/random.hpp"

namespace oneway {
namespace {

// kCount parts (of kParts) of a logical vector of generators, from part `first`. They are held in registers, and
// written back when this goes out of scope. For all sets to agree, every generator must give the same number of words.
template <std::size_t kCount = 1>
class VectorStream {
 public:
  VectorStream(LaneStreams& streams, std::size_t first)
      : home_(streams), offset_(first * kWidth), counter_(load(streams.counter + offset_)) {
    each_part([&](std::size_t p, std::size_t at) {
      a_[p] = load(home_.a + at), b_[p] = load(home_.b + at), c_[p] = load(home_.c + at);
    });
  }

  VectorStream(const VectorStream&) = delete;

  ~VectorStream() {
    each_part([&](std::size_t p, std::size_t at) {
      store(home_.a + at, a_[p]), store(home_.b + at, b_[p]), store(home_.c + at, c_[p]);
      store(home_.counter + at, counter_);
    });
  }

  template <class V>
  void next(V (&words)[kCount]) {
    each_part([&](std::size_t p, std::size_t) {
      const U64 word = a_[p] + b_[p] + counter_;
      a_[p] = b_[p] ^ (b_[p] >> 11);
      b_[p] = c_[p] + (c_[p] << 3);
      c_[p] = rotate_24(c_[p]) + word;
      words[p] = V(word);
    });
    counter_ += 1;
  }

  U64 next() {
    U64 word[1];
    next(word);
    return word[0];
  }

 private:
  static constexpr std::size_t kWidth = kLanes<std::uint64_t>;

  template <class Visit>
  [[gnu::always_inline]] void each_part(Visit visit) {
#pragma GCC unroll 4
    for (std::size_t p = 0; p < kCount; ++p) visit(p, offset_ + p * kWidth);
  }

  LaneStreams& home_;
  std::size_t offset_;
  U64 counter_, a_[kCount], b_[kCount], c_[kCount];
};

}  // namespace
}  // namespace oneway
