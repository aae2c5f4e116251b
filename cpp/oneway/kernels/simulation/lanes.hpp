// The data sets in flight, one to a lane.
#pragma once

#include "oneway/kernels/simulation/block.hpp"
#include "oneway/kernels/vec.hpp"

namespace oneway::simulation {
namespace {

// A group's mean, and its sum of squares about that mean.
struct Summary {
  F64 mean, squares;
};

// As many data sets as a vector has doubles: a summary for each group, and a row for each observation, group by group.
struct DataSets {
  Summary* summaries;
  F64* rows;
};

// Lets a long block be stopped, at a cost that a short one does not notice.
class Pace {
 public:
  explicit Pace(Host& host) : host_(host) {}

  void worked_through(std::size_t rows) {
    if ((rows_ += rows) < kRowsBetweenChecks) [[likely]]
      return;
    rows_ = 0;
    checkpoint(host_);
  }

  // Calls `step(i)` for each i below `size`.
  template <class Step>
  void repeat(std::size_t size, Step step) {
    for (std::size_t i = 0; i < size;) {
      const std::size_t begin = i, end = size - i < kRowsBetweenChecks ? size : i + kRowsBetweenChecks;
      for (; i < end; ++i) step(i);
      worked_through(end - begin);
    }
  }

 private:
  static constexpr std::size_t kRowsBetweenChecks = 1 << 16;

  Host& host_;
  std::size_t rows_ = 0;
};

// Sums about the first value. They are exactly 0 for constant values, and lose nothing to a large mean.
template <class V>
struct ShiftedSums {
  void add(V value) {
    const V step = value - first;
    sum += step, squares += step * step;
  }

  V first{}, sum{}, squares{};
};

inline Summary summary_of(const ShiftedSums<F64>& sums, double per_n) {
  const F64 shift = sums.sum * per_n;
  return {sums.first + shift, max(sums.squares - sums.sum * shift, F64{})};
}

}  // namespace
}  // namespace oneway::simulation
