// Fractions in 16 bits, and sums of bytes.
#pragma once

#include "oneway/kernels/vec.hpp"

namespace oneway {
namespace {

using U8 = Vec<std::uint8_t>;

// mul_fraction is a b / 2^15, rounded, where a and b are not both -2^15. saturated_sum takes no negative number.
// byte_distances adds up |a - b| over each eight bytes. lane_bits packs two comparisons, the first one lowest.
#if defined(__AVX512BW__)
inline I16 mul_fraction(I16 a, I16 b) { return I16(_mm512_mulhrs_epi16(__m512i(a), __m512i(b))); }
inline I16 saturated_sum(I16 a, I16 b) { return I16(_mm512_adds_epi16(__m512i(a), __m512i(b))); }
inline U64 byte_distances(U8 a, U8 b) { return U64(_mm512_sad_epu8(__m512i(a), __m512i(b))); }
#elif defined(__AVX2__)
inline I16 mul_fraction(I16 a, I16 b) { return I16(_mm256_mulhrs_epi16(__m256i(a), __m256i(b))); }
inline I16 saturated_sum(I16 a, I16 b) { return I16(_mm256_adds_epi16(__m256i(a), __m256i(b))); }
inline U64 byte_distances(U8 a, U8 b) { return U64(_mm256_sad_epu8(__m256i(a), __m256i(b))); }
#elif defined(ONEWAY_NEON)
inline I16 mul_fraction(I16 a, I16 b) { return I16(vqrdmulhq_s16(int16x8_t(a), int16x8_t(b))); }
inline I16 saturated_sum(I16 a, I16 b) { return I16(vqaddq_s16(int16x8_t(a), int16x8_t(b))); }
inline U64 byte_distances(U8 a, U8 b) {
  return U64(vpaddlq_u32(vpaddlq_u16(vpaddlq_u8(vabdq_u8(uint8x16_t(a), uint8x16_t(b))))));
}
#else
inline I16 mul_fraction(I16 a, I16 b) {
  const U16 high = mul_high(U16(a), U16(b)) - U16(a >> 15 & b) - U16(b >> 15 & a);
  return I16(high + high + (((U16(a) * U16(b) >> 14) + 1) >> 1));
}
inline I16 saturated_sum(I16 a, I16 b) { return a + min(b, INT16_MAX - a); }
inline U64 byte_distances(U8 a, U8 b) {
  const U16 bytes = U16(max(a, b) - min(a, b));
  const U32 pairs = U32((bytes & 0xff) + (bytes >> 8));
  const U64 fours = U64((pairs & 0xffff) + (pairs >> 16));
  return (fours & 0xffffffff) + (fours >> 32);
}
#endif

inline std::uint64_t lane_bits(I16 first, I16 second) {
#if defined(__AVX2__) && !defined(__AVX512BW__)
  const __m256i bytes = _mm256_permute4x64_epi64(_mm256_packs_epi16(__m256i(first), __m256i(second)), 0xd8);
  return static_cast<std::uint32_t>(_mm256_movemask_epi8(bytes));
#else
  return lane_bits(first) | std::uint64_t{lane_bits(second)} << kLanes<std::int16_t>;
#endif
}

inline std::uint64_t lane_sum(U64 v) {
#if defined(__AVX512BW__)
  return _mm512_reduce_add_epi64(__m512i(v));
#elif defined(__AVX2__)
  const __m128i half = _mm256_castsi256_si128(__m256i(v)) + _mm256_extracti128_si256(__m256i(v), 1);
  return (half + _mm_unpackhi_epi64(half, half))[0];
#else
  return v[0] + v[1];
#endif
}

}  // namespace
}  // namespace oneway
