// Fisher-Yates shuffles within strata, with the indices drawn a vector at a time.
#pragma once

#include <algorithm>

#include "oneway/parallel.hpp"
#include "oneway/permutation/design.hpp"
#include "oneway/random.hpp"

namespace oneway::permutation {

// An endless run of uniform draws whose bounds repeat in a cycle: those of one arrangement.
class IndexStream {
 public:
  // `cycle` is from cycle_of, and must outlive this.
  explicit IndexStream(std::span<const std::uint32_t> cycle);

  // Lays out the bounds of one arrangement so that vectors can be read from any place in the cycle.
  static std::vector<std::uint32_t> cycle_of(std::vector<std::uint32_t> bounds);

  void start(Key key, std::uint64_t block);

  // Swaps each of items[0, count) with a random one at or after it, and calls `visit` on what lands there.
  template <class T, class Visit>
  void shuffle(T* items, std::size_t count, Worker& worker, Visit visit) {
    while (count > 0) {
      if (used_ == ready_.size()) refill(worker);
      const std::size_t run = std::min(count, ready_.size() - used_);
      const std::uint32_t* const indices = ready_.data() + used_;
      if (is_long_) {
        for (std::size_t i = 0; i < run; ++i) __builtin_prefetch(items + i + indices[i], 1, 2);
      }
#pragma GCC unroll 2
      for (std::size_t i = 0; i < run; ++i) {
        T* const other = items + i + indices[i];
        const T item = *other;
        *other = items[i], items[i] = item;
        visit(item);
      }
      items += run, count -= run, used_ += run;
    }
  }

 private:
  void refill(Worker& worker);

  std::span<const std::uint32_t> cycle_;
  std::vector<std::uint32_t> ready_;
  std::size_t place_ = 0, used_ = 0, refills_ = 0;
  bool is_long_;
  LaneStreams streams_{};
  Stream redraws_{{}, 0};
};

}  // namespace oneway::permutation
