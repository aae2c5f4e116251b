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

// The rare lane that the squeeze leaves open: the exact test, then new candidates until one passes it.
[[gnu::noinline]] inline float settle(const Population& group, double t, float chance, Host& host, std::size_t lane) {
  for (;;) {
    F64 arguments = splat(1 + t);
    arguments[1] = 1 - chance * 0x1p-31;
    const F64 logs = log(max(arguments, F64{}));
    const double exponent = 3 * group.chi_squared.d * (logs[0] - t * (1 - t * (0.5 - t * (1.0 / 3))));
    if (logs[1] < exponent) return static_cast<float>(t);
    const std::uint64_t word = spare_word(host, lane);
    const F32 positions = as_position(U32{static_cast<std::uint32_t>(word), static_cast<std::uint32_t>(word >> 32)});
    t = draw_continuous(group.law->segments, positions)[0] * group.chi_squared.step;
    chance = __builtin_fabsf(positions[1]);
  }
}

// Marsaglia and Tsang's method: 2d (1 + t)^3, where t = z / sqrt(9d) is accepted with probability
// exp(3d (log(1 + t) - t + t^2/2 - t^3/3)). The exponent is at least -3d t^4 / (4 min(1, 1 + t)): the squeeze.
inline Halves draw_chi_squared(const Population& group, F32 z, F32 position, Host& host, std::size_t first_lane) {
  F32 t = z * group.chi_squared.step;
  const F32 square = t * t, chance = F32(U32(position) & 0x7fffffff);
  const I32 is_open = chance * min(1 + t, splat(1.0f)) <= group.chi_squared.squeeze * (square * square);
  if (std::uint32_t lanes = lane_bits(is_open)) [[unlikely]] {
    float candidates[kLanes<float>], chances[kLanes<float>];
    store(candidates, t), store(chances, chance);
    for (; lanes != 0; lanes &= lanes - 1) {
      const int lane = __builtin_ctz(lanes);
      candidates[lane] = settle(group, candidates[lane], chances[lane], host, first_lane + lane);
    }
    t = load(candidates);
  }
  Halves draws = widen(t);
  for (F64& v : draws.half) v = (1 + v) * (1 + v) * ((1 + v) * (2 * group.chi_squared.d));
  return draws;
}

}  // namespace
}  // namespace oneway::simulation
