// SFC64 on native vectors.
#pragma once

#include "oneway/kernels/vec.hpp"
#include "oneway/random.hpp"

namespace oneway {
namespace {

// Part `part` (of kParts) of a logical vector of generators, held in registers and written back when it goes out of
// scope. For all sets to agree, the number of words drawn must never depend on the values in another lane.
class VectorStream {
 public:
  VectorStream(LaneStreams& streams, std::size_t part)
      : home_(streams),
        offset_(part * kLanes<std::uint64_t>),
        a_(load(streams.a + offset_)),
        b_(load(streams.b + offset_)),
        c_(load(streams.c + offset_)),
        counter_(load(streams.counter + offset_)) {}

  VectorStream(const VectorStream&) = delete;

  ~VectorStream() {
    store(home_.a + offset_, a_);
    store(home_.b + offset_, b_);
    store(home_.c + offset_, c_);
    store(home_.counter + offset_, counter_);
  }

  U64 next() {
    const U64 word = a_ + b_ + counter_;
    counter_ += 1;
    a_ = b_ ^ (b_ >> 11);
    b_ = c_ + (c_ << 3);
    c_ = ((c_ << 24) | (c_ >> 40)) + word;
    return word;
  }

 private:
  LaneStreams& home_;
  std::size_t offset_;
  U64 a_, b_, c_, counter_;
};

}  // namespace
}  // namespace oneway
