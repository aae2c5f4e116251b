// The data as the library sees it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

namespace oneway {

// A group's number, from 0. A row whose label is missing has the code -1.
using Code = std::int32_t;

// Integer labels read as codes where they lie, which spares the writing of fresh ones. Those from `base` up count from
// 0, and any that lies outside has the code `stray`.
struct Numbers {
  std::span<const std::int64_t> labels;
  std::uint64_t base, stray;

  Code operator[](std::size_t row) const {
    return static_cast<Code>(std::min(static_cast<std::uint64_t>(labels[row]) - base, stray));
  }
  const std::int64_t* data() const { return labels.data(); }
  std::size_t size() const { return labels.size(); }
  Numbers subspan(std::size_t first, std::size_t count) const { return {labels.subspan(first, count), base, stray}; }
};

template <class Codes>
struct GroupsBy {
  Codes codes;
  std::size_t count;
};

using Groups = GroupsBy<std::span<const Code>>;

// Observations by responses, with strides counted in elements. NaN marks a missing value.
template <class T>
struct Matrix {
  T* data;
  std::size_t rows, columns;
  std::ptrdiff_t row_stride, column_stride;

  T& operator()(std::size_t row, std::size_t column) const {
    return data[static_cast<std::ptrdiff_t>(row) * row_stride + static_cast<std::ptrdiff_t>(column) * column_stride];
  }
};

using Responses = Matrix<const double>;

}  // namespace oneway
