// Random streams. Every stream is Doty-Humphrey's SFC64, started from a hash of the seed, a block and a lane, so what
// a block draws never depends on which thread, process or machine runs it.
#pragma once

#include "oneway/kernels/target.hpp"

namespace oneway {

struct Key {
  std::uint64_t first, second;
};

inline constexpr std::size_t kGenerators = kLogicalBytes / sizeof(std::uint64_t);

// The state of one logical vector of generators; kernels/stream.hpp draws from it.
struct LaneStreams {
  std::uint64_t a[kGenerators], b[kGenerators], c[kGenerators], counter[kGenerators];
};

// Lanes 0 to kGenerators - 1 of the block, or for set s > 0 the next kGenerators lanes after those of set s - 1.
LaneStreams lane_streams(Key key, std::uint64_t block, std::uint64_t set = 0);

// One scalar generator, for code outside kernels/.
class Stream {
 public:
  Stream(Key key, std::uint64_t block, std::uint64_t lane = 0);

  std::uint64_t next() {
    const std::uint64_t word = a_ + b_ + counter_++;
    a_ = b_ ^ (b_ >> 11);
    b_ = c_ + (c_ << 3);
    c_ = ((c_ << 24) | (c_ >> 40)) + word;
    return word;
  }

  // Exactly uniform on [0, bound): multiply-shift with rejection (Lemire 2019).
  std::uint64_t below(std::uint64_t bound) {
    for (;;) {
      const auto product = static_cast<unsigned __int128>(next()) * bound;
      const auto low = static_cast<std::uint64_t>(product);
      if (low >= bound || low >= -bound % bound) return static_cast<std::uint64_t>(product >> 64);
    }
  }

 private:
  friend LaneStreams lane_streams(Key, std::uint64_t, std::uint64_t);

  std::uint64_t a_, b_, c_, counter_ = 1;
};

}  // namespace oneway
