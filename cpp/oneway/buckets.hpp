// Rows brought together by group: a counting sort that drops missing rows.
#pragma once

#include <vector>

#include "oneway/sample.hpp"

namespace oneway {

class Buckets {
 public:
  explicit Buckets(std::size_t groups) : starts_(groups + 1), ends_(groups + 1) {}

  // Makes room for rows with these codes, which must outlive the calls to fill.
  void arrange(std::span<const Code> codes);

  // Replaces the contents with `first[i * stride]` for each arranged row i.
  void fill(const double* first, std::ptrdiff_t stride);

  // The values of a group, in row order.
  std::span<double> operator[](std::size_t group) {
    return {values_.data() + starts_[group + 1], values_.data() + ends_[group + 1]};
  }

 private:
  // Bucket 0 takes the rows that have no label.
  std::span<const Code> codes_;
  std::vector<std::size_t> starts_, ends_;
  std::vector<double> values_;
};

}  // namespace oneway
