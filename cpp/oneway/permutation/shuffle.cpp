#include "oneway/permutation/shuffle.hpp"

#include "oneway/isa.hpp"
#include "oneway/kernels/permutation/draws.hpp"

namespace oneway::permutation {
namespace {

constexpr std::size_t kReady = 64 * kIndexStep, kRefillsPerCheckpoint = 256;
// A shuffle of more items than this misses the cache, and asks for them ahead.
constexpr std::uint32_t kCachedItems = 1 << 17;

}  // namespace

IndexStream::IndexStream(std::span<const std::uint32_t> cycle)
    : cycle_(cycle), ready_(kReady), is_long_(cycle[0] > kCachedItems) {}

std::vector<std::uint32_t> IndexStream::cycle_of(std::vector<std::uint32_t> bounds) {
  if (bounds.empty()) bounds.push_back(1);
  bounds.reserve(bounds.size() + kReady);
  for (std::size_t i = 0; i < kReady; ++i) bounds.push_back(bounds[i]);
  return bounds;
}

void IndexStream::start(Key key, std::uint64_t block) {
  streams_ = lane_streams(key, block);
  redraws_ = Stream(key, block, kGenerators);
  place_ = 0, ready_left_ = 0;
}

void IndexStream::refill(Worker& worker) {
  if (++refills_ % kRefillsPerCheckpoint == 0) worker.checkpoint();
  const std::uint32_t* const bounds = cycle_.data() + place_;
  if (dispatch([&]<Isa isa> { return draw_indices<isa>(bounds, kReady, streams_, ready_.data()); })) {
    for (std::size_t i = 0; i < kReady; ++i) {
      if (ready_[i] == kRejected) ready_[i] = static_cast<std::uint32_t>(redraws_.below(bounds[i]));
    }
  }
  place_ = (place_ + kReady) % (cycle_.size() - kReady);
  next_ = ready_.data(), ready_left_ = kReady;
}

}  // namespace oneway::permutation
