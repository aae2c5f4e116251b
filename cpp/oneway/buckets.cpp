#include "oneway/buckets.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace oneway {

void Buckets::arrange(std::span<const Code> codes) {
  codes_ = codes;
  values_.resize(codes.size());
  std::fill(ends_.begin(), ends_.end(), 0);
  std::size_t* const sizes = ends_.data() + 1;
  for (const Code code : codes) ++sizes[code];
  std::exclusive_scan(ends_.begin(), ends_.end(), starts_.begin(), std::size_t{0});
}

void Buckets::fill(const double* first, std::ptrdiff_t stride) {
  ends_ = starts_;
  std::size_t* const ends = ends_.data() + 1;
  double* const values = values_.data();
  std::ptrdiff_t at = 0;
  for (const Code code : codes_) {
    const double value = first[at];
    at += stride;
    if (!std::isnan(value)) values[ends[code]++] = value;
  }
}

}  // namespace oneway
