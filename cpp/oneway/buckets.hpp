// Rows brought together by group: a counting sort that drops missing rows.
#pragma once

#include <memory>
#include <vector>

#include "oneway/sample.hpp"

namespace oneway {

// The rows are not counted first. Each bucket has the room that the last fill needed and some to spare, and a fill that
// overflows one is done again.
class Buckets {
 public:
  explicit Buckets(std::size_t groups) : starts_(groups + 2), ends_(groups + 1) {}

  // Replaces the contents with `first[i * stride]` for each row i of `codes`.
  void fill(std::span<const Code> codes, const double* first, std::ptrdiff_t stride);

  // The values of a group, in row order.
  std::span<double> operator[](std::size_t group) {
    return {values_.get() + starts_[group + 1], values_.get() + ends_[group + 1]};
  }

 private:
  // Returns whether every bucket had room.
  bool place(std::span<const Code> codes, const double* first, std::ptrdiff_t stride);

  // Bucket 0 takes the rows that have no label.
  std::vector<std::size_t> starts_, ends_;
  std::unique_ptr<double[]> values_;
  std::size_t capacity_ = 0;
};

}  // namespace oneway
