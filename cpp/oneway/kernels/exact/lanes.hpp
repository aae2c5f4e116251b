// Masks of 64-bit lanes, for the exact kernels.
#pragma once

#include "oneway/kernels/vec.hpp"

namespace oneway {
namespace {

// A comparison of doubles as one bit per lane, the first lane lowest.
template <class Mask>
inline std::uint32_t wide_lane_bits(Mask mask) {
#if defined(__AVX512BW__)
  return _mm512_movepi64_mask(__m512i(mask));
#elif defined(__AVX2__)
  return _mm256_movemask_pd(__m256d(mask));
#elif defined(__x86_64__)
  return _mm_movemask_pd(__m128d(mask));
#else
  return static_cast<std::uint32_t>((mask[0] & 1) | (mask[1] & 2));
#endif
}

}  // namespace
}  // namespace oneway
