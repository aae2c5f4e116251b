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

  // Swaps each of items[0, count) with a random one at or after it, and calls visit(what lands there, where it came
  // from).
  template <class T, class Visit>
  void shuffle(T* items, std::size_t count, Worker& worker, Visit visit) {
    while (count > ready_left_ || (is_long_ && count > 0)) [[unlikely]] {
      if (ready_left_ == 0) refill(worker);
      const std::size_t run = std::min<std::size_t>(count, ready_left_);
      for (std::size_t i = 0; is_long_ && i < run; ++i) __builtin_prefetch(items + i + next_[i], 1, 2);
      swap(items, run, visit);
      items += run, count -= run;
    }
    swap(items, count, visit);
  }

 private:
  template <class T, class Visit>
  void swap(T* items, std::size_t count, Visit visit) {
    const std::uint32_t* const indices = next_;
    next_ += count, ready_left_ -= static_cast<std::uint32_t>(count);
#pragma GCC unroll 2
    for (std::size_t i = 0; i < count; ++i) {
      T* const other = items + i + indices[i];
      const T item = *other;
      *other = items[i], items[i] = item;
      visit(item, other);
    }
  }

  void refill(Worker& worker);

  std::span<const std::uint32_t> cycle_;
  std::vector<std::uint32_t> ready_;
  const std::uint32_t* next_ = nullptr;
  std::uint32_t ready_left_ = 0;
  std::size_t place_ = 0, refills_ = 0;
  bool is_long_;
  LaneStreams streams_{};
  Stream redraws_{{}, 0};
};

}  // namespace oneway::permutation
