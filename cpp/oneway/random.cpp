#include "oneway/random.hpp"

namespace oneway {
namespace {

// SplitMix64's step: a bijection in which every input bit reaches every output bit.
std::uint64_t mix(std::uint64_t x) {
  x += 0x9e3779b97f4a7c15;
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

constexpr int kWarmUp = 12;

}  // namespace

// The block can be recovered from a_ and then the lane from b_, so no two streams of a seed start alike; the counter
// keeps them from meeting for 2^64 steps.
Stream::Stream(Key key, std::uint64_t block, std::uint64_t lane)
    : a_(mix(key.first ^ mix(block))), b_(mix(a_ ^ mix(key.second ^ mix(lane)))), c_(mix(b_ ^ key.second)) {
  for (int i = 0; i < kWarmUp; ++i) next();
}

LaneStreams lane_streams(Key key, std::uint64_t block, std::uint64_t set) {
  LaneStreams streams;
  for (std::size_t lane = 0; lane < kGenerators; ++lane) {
    const Stream stream(key, block, set * kGenerators + lane);
    streams.a[lane] = stream.a_;
    streams.b[lane] = stream.b_;
    streams.c[lane] = stream.c_;
    streams.counter[lane] = stream.counter_;
  }
  return streams;
}

}  // namespace oneway
