// The data as the library sees it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace oneway {

// A group's number, from 0. A row whose label is missing has the code -1.
using Code = std::int32_t;

struct Groups {
  std::span<const Code> codes;
  std::size_t count;
};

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
