// A pass over doubles in an order that is the same on every instruction set.
#pragma once

#include "oneway/kernels/vec.hpp"

namespace oneway {
namespace {

// The first `count` lanes from memory, at least one, and the others `padding`.
inline F64 load_some(const double* from, std::size_t count, double padding) {
#if defined(__AVX512BW__)
  return _mm512_mask_loadu_pd(splat(padding), static_cast<__mmask8>((1u << count) - 1), from);
#elif defined(__AVX2__)
  const I64 is_loaded = I64{0, 1, 2, 3} < static_cast<std::int64_t>(count);
  return is_loaded ? F64(_mm256_maskload_pd(from, __m256i(is_loaded))) : splat(padding);
#else
  return F64{from[0], count > 1 ? from[1] : padding};
#endif
}

// Calls visit(part, vector) over the values, the last logical vector filled out with `padding`.
template <class Visit>
inline void sweep(const double* values, std::size_t n, double padding, Visit visit) {
  constexpr std::size_t kWidth = kLogicalBytes / sizeof(double);
  std::size_t i = 0;
  for (; i + kWidth <= n; i += kWidth) {
#pragma GCC unroll 4
    for (std::size_t part = 0; part < kParts; ++part) visit(part, load(values + i + part * kLanes<double>));
  }
  if (i == n) return;
#pragma GCC unroll 4
  for (std::size_t part = 0; part < kParts; ++part, i += kLanes<double>) {
    visit(part, i < n ? load_some(values + i, min(n - i, kLanes<double>), padding) : splat(padding));
  }
}

}  // namespace
}  // namespace oneway
