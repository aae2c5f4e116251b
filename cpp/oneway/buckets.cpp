#include "oneway/buckets.hpp"

#include <algorithm>
#include <cmath>

#include "oneway/kernels/prefetch.hpp"

namespace oneway {

void Buckets::fill(std::span<const Code> codes, const double* first, std::ptrdiff_t stride) {
  while (!place(codes, first, stride)) {
    std::size_t start = 0;
    for (std::size_t j = 0; j < ends_.size(); ++j) {
      const std::size_t size = ends_[j] - starts_[j];
      starts_[j] = start;
      // Six standard deviations of the difference between two random fills.
      start += size + static_cast<std::size_t>(8.5 * std::sqrt(static_cast<double>(size))) + 8;
    }
    starts_.back() = start;
  }
}

bool Buckets::place(std::span<const Code> codes, const double* first, std::ptrdiff_t stride) {
  // Even the last bucket may overflow by all the rows.
  if (const std::size_t needed = starts_.back() + codes.size(); needed > capacity_) {
    values_.reset(new double[capacity_ = needed]);
  }
  std::copy_n(starts_.begin(), ends_.size(), ends_.begin());
  std::size_t* const ends = ends_.data() + 1;
  double* const values = values_.get();
  const auto put = [&](std::size_t row, double value) {
    if (!std::isnan(value)) values[ends[codes[row]]++] = value;
  };
  constexpr std::size_t kPerLine = 8;
  std::size_t row = 0;
  for (; stride == 1 && row + kPerLine <= codes.size(); row += kPerLine) {
    fetch_ahead(first + row), fetch_ahead(&codes[row]);
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kPerLine; ++i) put(row + i, first[row + i]);
  }
  for (; row < codes.size(); ++row) put(row, first[static_cast<std::ptrdiff_t>(row) * stride]);
  return std::equal(ends_.begin(), ends_.end(), starts_.begin() + 1, std::less_equal());
}

}  // namespace oneway
