// Random words to draws from a law.
#pragma once

#include "oneway/kernels/simulation/block.hpp"
#include "oneway/kernels/simulation/elementary.hpp"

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

// A vector's lanes as numbers in memory. Without the barrier compilers extract them one by one, which is slower.
struct Spilled {
  explicit Spilled(U32 v) {
    store(lane, v);
    asm("" : "+m"(lane));
  }
  alignas(kBytes) std::uint32_t lane[kLanes<std::uint32_t>];
};

// intercept + slope * x of each lane's segment. Plain loads, because the microcode that many x86 processors run makes
// a gather instruction several times slower.
inline F32 along_segments(const Segment* segments, U32 index, F32 x) {
  const Spilled at(index);
#if defined(__AVX2__)
  const auto one = [&](int lane) {
    double both;
    __builtin_memcpy(&both, segments + at.lane[lane], sizeof both);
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
  const Segment a = segments[at.lane[0]], b = segments[at.lane[1]], c = segments[at.lane[2]], d = segments[at.lane[3]];
  return F32{a.intercept, b.intercept, c.intercept, d.intercept} + F32{a.slope, b.slope, c.slope, d.slope} * x;
#endif
}

// A word's sign picks the tail, and its magnitude, made odd, is 2^32 times the probability beyond the draw.
inline F32 draw_continuous(const Segment* segments, U32 word) {
  constexpr std::uint32_t kPiece = (1u << (kOctaveBits + kSegmentBits + 1)) - 2;
  const F32 x = to_float(I32(word | 1));
  return along_segments(segments, ((U32(x) >> (22 - kSegmentBits)) & kPiece) | (word >> 31), x);
}

inline Halves draw_discrete(const LawTable& law, U32 word) {
  const Spilled column(word >> (32 - law.column_bits)), rest(word & (~0u >> law.column_bits));
  Halves draws{};
#pragma GCC unroll 16
  for (std::size_t lane = 0; lane < kLanes<float>; ++lane) {
    const Column& drawn = law.columns[column.lane[lane]];
    draws.half[lane / kLanes<double>][lane % kLanes<double>] = drawn.values[rest.lane[lane] >= drawn.threshold];
  }
  return draws;
}

inline Halves draw(const LawTable& law, U32 word) {
  return law.segments ? widen(draw_continuous(law.segments, word)) : draw_discrete(law, word);
}

inline F32 candidate_of(const Population& group, U32 word) {
  return draw_continuous(group.law->segments, word) * group.chi_squared.step;
}

// The rare lane that the squeeze leaves open: the exact test, then new candidates until one passes it.
[[gnu::noinline]] inline float settle(const Population& group, double t, std::uint32_t uniform_word, Host& host,
                                      std::size_t lane) {
  for (;;) {
    F64 arguments = splat(1 + t);
    arguments[1] = 1 - (uniform_word + 0.5) * 0x1p-32;
    const F64 logs = log(max(arguments, F64{}));
    const double exponent = 3 * group.chi_squared.d * (logs[0] - t * (1 - t * (0.5 - t * (1.0 / 3))));
    if (logs[1] < exponent) return static_cast<float>(t);
    const std::uint64_t word = spare_word(host, lane);
    t = candidate_of(group, splat(static_cast<std::uint32_t>(word)))[0];
    uniform_word = static_cast<std::uint32_t>(word >> 32);
  }
}

// Marsaglia and Tsang's method: 2d (1 + t)^3, where t = z / sqrt(9d) is accepted with probability
// exp(3d (log(1 + t) - t + t^2/2 - t^3/3)). The exponent is at least -3d t^4 / (4 min(1, 1 + t)): the squeeze.
inline Halves draw_chi_squared(const Population& group, U32 normal_word, U32 uniform_word, Host& host,
                               std::size_t first_lane) {
  F32 t = candidate_of(group, normal_word);
  const F32 square = t * t, chance = to_float(I32(uniform_word >> 1));
  const I32 is_open = chance * min(1 + t, splat(1.0f)) <= group.chi_squared.squeeze * (square * square);
  if (std::uint32_t lanes = lane_bits(is_open)) [[unlikely]] {
    float candidates[kLanes<float>];
    store(candidates, t);
    for (const Spilled words(uniform_word); lanes != 0; lanes &= lanes - 1) {
      const int lane = __builtin_ctz(lanes);
      candidates[lane] = settle(group, candidates[lane], words.lane[lane], host, first_lane + lane);
    }
    t = load(candidates);
  }
  Halves draws = widen(t);
  for (F64& v : draws.half) v = (1 + v) * (1 + v) * ((1 + v) * (2 * group.chi_squared.d));
  return draws;
}

}  // namespace
}  // namespace oneway::simulation
