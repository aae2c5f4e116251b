// Random words to draws from a law.
#pragma once

#include "oneway/kernels/simulation/block.hpp"
#include "oneway/kernels/simulation/elementary.hpp"
#include "oneway/kernels/simulation/pool.hpp"

namespace oneway::simulation {
namespace {

// The lanes of an F32 in double precision: the first half of them, then the second.
struct Halves {
  F64 half[2];
};

inline Halves widen(F32 v) {
#if defined(__AVX512BW__)
  return {{_mm512_cvtps_pd(_mm512_extractf32x8_ps(v, 0)), _mm512_cvtps_pd(_mm512_extractf32x8_ps(v, 1))}};
#elif defined(__AVX2__)
  return {{_mm256_cvtps_pd(_mm256_castps256_ps128(v)), _mm256_cvtps_pd(_mm256_extractf128_ps(v, 1))}};
#else
  return {{F64{v[0], v[1]}, F64{v[2], v[3]}}};
#endif
}

// One bit for each lane of a comparison of doubles.
inline std::uint32_t bits_of(I64 mask) {
#if defined(__AVX512BW__)
  return _mm512_movepi64_mask(__m512i(mask));
#elif defined(__AVX2__)
  return _mm256_movemask_pd(__m256d(mask));
#else
  return (mask[0] & 1) | (mask[1] & 2);
#endif
}

inline const Segment& segment_at(const Segment* segments, const F32& positions, std::size_t lane) {
  constexpr std::size_t kUpperHalf = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? 2 : 0;
  std::uint16_t bits;
  __builtin_memcpy(&bits, reinterpret_cast<const char*>(&positions) + lane * sizeof(float) + kUpperHalf, sizeof bits);
  return segments[bits - kBitsOfOne];
}

// intercept + slope * x of each lane's segment. Plain loads, because the microcode that many x86 processors run makes
// a gather instruction several times slower.
[[gnu::always_inline]] inline F32 draw_continuous(const Segment* segments, const F32& x) {
#if defined(__AVX2__)
  const auto one = [&](int lane) {
    double both;
    __builtin_memcpy(&both, &segment_at(segments, x, lane), sizeof both);
    return _mm256_set1_pd(both);
  };
  // In the order that a shuffle within 128 bits undoes.
  const auto four = [&](int i) {
    return _mm256_castpd_ps(
        _mm256_blend_pd(_mm256_blend_pd(one(i), one(i + 1), 2), _mm256_blend_pd(one(i + 4), one(i + 5), 8), 12));
  };
#if defined(__AVX512BW__)
  const __m512 a = _mm512_insertf32x8(_mm512_castps256_ps512(four(0)), four(8), 1);
  const __m512 b = _mm512_insertf32x8(_mm512_castps256_ps512(four(2)), four(10), 1);
  return F32(_mm512_shuffle_ps(a, b, 0x88)) + F32(_mm512_shuffle_ps(a, b, 0xdd)) * x;
#else
  const __m256 a = four(0), b = four(2);
  return F32(_mm256_shuffle_ps(a, b, 0x88)) + F32(_mm256_shuffle_ps(a, b, 0xdd)) * x;
#endif
#else
  const Segment a = segment_at(segments, x, 0), b = segment_at(segments, x, 1);
  const Segment c = segment_at(segments, x, 2), d = segment_at(segments, x, 3);
  return F32{a.intercept, b.intercept, c.intercept, d.intercept} + F32{a.slope, b.slope, c.slope, d.slope} * x;
#endif
}

inline void draw_discrete(const LawTable law, const U32* words, std::size_t count, Halves* draws) {
  const auto* const from = reinterpret_cast<const char*>(words);
  auto* const to = reinterpret_cast<char*>(draws);
#pragma GCC unroll 4
  for (std::size_t i = 0; i < count * kLanes<float>; ++i) {
    std::uint32_t word;
    __builtin_memcpy(&word, from + i * sizeof word, sizeof word);
    const std::size_t column = word >> (32 - law.column_bits);
    const double* value = law.values + (2 * column + (word < law.limits[column]));
    asm("" : "+r"(value));  // Or compilers vectorise the loop with gathers.
    __builtin_memcpy(to + i * sizeof *value, value, sizeof *value);
  }
}

}  // namespace
}  // namespace oneway::simulation
