// Native vectors of the target being compiled, and the few operations that need intrinsics.
#pragma once

#include "oneway/kernels/target.hpp"

#if defined(__x86_64__)
#if defined(__GNUC__) && !defined(__clang__)
// GCC 12 warns about the "undefined" vectors inside its own AVX-512 header.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#include <immintrin.h>
#pragma GCC diagnostic pop
#else
#include <immintrin.h>
#endif
#elif defined(ONEWAY_NEON)
#include <arm_neon.h>
#endif

namespace oneway {
namespace {

constexpr Isa kTarget = Isa::ONEWAY_TARGET;
constexpr std::size_t kBytes = kTarget == Isa::avx512 ? 64 : kTarget == Isa::avx2 ? 32 : 16;
constexpr std::size_t kParts = kLogicalBytes / kBytes;

template <class T>
struct VectorOf {
  typedef T Type __attribute__((vector_size(kBytes)));
  // For memory. With memcpy instead, GCC moves some vectors through the stack in pieces.
  typedef T Unaligned __attribute__((vector_size(kBytes), aligned(1), may_alias));
};

template <class T>
using Vec = typename VectorOf<T>::Type;

template <class T>
constexpr std::size_t kLanes = kBytes / sizeof(T);

using F32 = Vec<float>;
using F64 = Vec<double>;
using I16 = Vec<std::int16_t>;
using I32 = Vec<std::int32_t>;
using I64 = Vec<std::int64_t>;
using U16 = Vec<std::uint16_t>;
using U32 = Vec<std::uint32_t>;
using U64 = Vec<std::uint64_t>;

template <class T>
inline Vec<T> load(const T* from) {
  return *reinterpret_cast<const typename VectorOf<T>::Unaligned*>(from);
}

template <class T>
inline void store(T* to, Vec<T> v) {
  *reinterpret_cast<typename VectorOf<T>::Unaligned*>(to) = v;
}

template <class T>
inline Vec<T> splat(T value) {
  return value - Vec<T>{};
}

template <class V>
inline V min(V a, V b) {
  return a < b ? a : b;
}

template <class V>
inline V max(V a, V b) {
  return a > b ? a : b;
}

inline F32 to_float(I32 v) { return __builtin_convertvector(v, F32); }

// sqrt is correctly rounded. mul_high is the upper half of each product. mul_wide multiplies the low 32 bits of each
// lane. gather is table[index]. lane_bits packs a comparison into one bit per lane, the first lane lowest.
#if defined(__AVX512BW__)
inline F32 sqrt(F32 v) { return _mm512_sqrt_ps(v); }
inline F64 sqrt(F64 v) { return _mm512_sqrt_pd(v); }
inline U16 mul_high(U16 a, U16 b) { return U16(_mm512_mulhi_epu16(__m512i(a), __m512i(b))); }
inline U64 mul_wide(U64 a, U64 b) { return U64(_mm512_mul_epu32(__m512i(a), __m512i(b))); }
inline F32 gather(const float* table, I32 index) { return _mm512_i32gather_ps(__m512i(index), table, 4); }
inline std::uint32_t lane_bits(I32 mask) { return _mm512_movepi32_mask(__m512i(mask)); }
inline std::uint32_t lane_bits(I16 mask) { return _mm512_movepi16_mask(__m512i(mask)); }
#elif defined(__AVX2__)
inline F32 sqrt(F32 v) { return _mm256_sqrt_ps(v); }
inline F64 sqrt(F64 v) { return _mm256_sqrt_pd(v); }
inline U16 mul_high(U16 a, U16 b) { return U16(_mm256_mulhi_epu16(__m256i(a), __m256i(b))); }
inline U64 mul_wide(U64 a, U64 b) { return U64(_mm256_mul_epu32(__m256i(a), __m256i(b))); }
inline F32 gather(const float* table, I32 index) { return _mm256_i32gather_ps(table, __m256i(index), 4); }
inline std::uint32_t lane_bits(I32 mask) { return _mm256_movemask_ps(__m256(mask)); }
inline std::uint32_t lane_bits(I16 mask) {
  const auto both = __m256i(mask);
  return _mm_movemask_epi8(_mm_packs_epi16(_mm256_castsi256_si128(both), _mm256_extracti128_si256(both, 1)));
}
#else
inline F32 gather(const float* table, I32 index) {
  return F32{table[index[0]], table[index[1]], table[index[2]], table[index[3]]};
}
#if defined(__x86_64__)
inline F32 sqrt(F32 v) { return _mm_sqrt_ps(v); }
inline F64 sqrt(F64 v) { return _mm_sqrt_pd(v); }
inline U16 mul_high(U16 a, U16 b) { return U16(_mm_mulhi_epu16(__m128i(a), __m128i(b))); }
inline U64 mul_wide(U64 a, U64 b) { return U64(_mm_mul_epu32(__m128i(a), __m128i(b))); }
inline std::uint32_t lane_bits(I32 mask) { return _mm_movemask_ps(__m128(mask)); }
inline std::uint32_t lane_bits(I16 mask) { return _mm_movemask_epi8(_mm_packs_epi16(__m128i(mask), __m128i{})); }
#elif defined(ONEWAY_NEON)
inline F32 sqrt(F32 v) { return F32(vsqrtq_f32(float32x4_t(v))); }
inline F64 sqrt(F64 v) { return F64(vsqrtq_f64(float64x2_t(v))); }
inline U16 mul_high(U16 a, U16 b) {
  const auto x = uint16x8_t(a), y = uint16x8_t(b);
  return U16(vuzp2q_u16(uint16x8_t(vmull_u16(vget_low_u16(x), vget_low_u16(y))), uint16x8_t(vmull_high_u16(x, y))));
}
inline U64 mul_wide(U64 a, U64 b) { return U64(vmull_u32(vmovn_u64(uint64x2_t(a)), vmovn_u64(uint64x2_t(b)))); }
inline std::uint32_t lane_bits(I32 mask) { return vaddvq_u32(uint32x4_t(mask & I32{1, 2, 4, 8})); }
inline std::uint32_t lane_bits(I16 mask) { return vaddvq_u16(uint16x8_t(mask & I16{1, 2, 4, 8, 16, 32, 64, 128})); }
#else
inline F32 sqrt(F32 v) {
  for (std::size_t i = 0; i < kLanes<float>; ++i) v[i] = __builtin_sqrtf(v[i]);
  return v;
}
inline F64 sqrt(F64 v) { return F64{__builtin_sqrt(v[0]), __builtin_sqrt(v[1])}; }
inline U16 mul_high(U16 a, U16 b) {
  for (std::size_t i = 0; i < kLanes<std::uint16_t>; ++i) a[i] = std::uint32_t{a[i]} * b[i] >> 16;
  return a;
}
inline U64 mul_wide(U64 a, U64 b) { return (a & 0xffffffff) * (b & 0xffffffff); }
template <class Mask>
inline std::uint32_t lane_bits(Mask mask) {
  std::uint32_t bits = 0;
  for (std::size_t i = 0; i < kBytes / sizeof(mask[0]); ++i) bits |= (mask[i] & 1u) << i;
  return bits;
}
#endif
#endif

// lane_bits(a < b).
inline std::uint32_t bits_below(F32 a, F32 b) {
#if defined(__AVX512BW__)
  return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
#else
  return lane_bits(a < b);
#endif
}

inline std::uint32_t bits_below(F64 a, F64 b) {
#if defined(__AVX512BW__)
  return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
#elif defined(__AVX2__)
  return _mm256_movemask_pd(__m256d(a < b));
#else
  return (a[0] < b[0]) | (a[1] < b[1]) << 1;
#endif
}

inline F64 magnitude(F64 v) { return F64(U64(v) << 1 >> 1); }

// a - b, or 0 where b is the greater.
inline U16 excess(U16 a, U16 b) {
#if defined(__AVX512BW__)
  return U16(_mm512_subs_epu16(__m512i(a), __m512i(b)));
#elif defined(__AVX2__)
  return U16(_mm256_subs_epu16(__m256i(a), __m256i(b)));
#elif defined(ONEWAY_NEON)
  return U16(vqsubq_u16(uint16x8_t(a), uint16x8_t(b)));
#else
  return max(a, b) - b;
#endif
}

// `count`, plus 1 where a < b.
inline U16 plus_below(U16 count, U16 a, U16 b) {
#if defined(__AVX512BW__)
  return U16(_mm512_mask_add_epi16(__m512i(count), _mm512_cmplt_epu16_mask(__m512i(a), __m512i(b)), __m512i(count),
                                   _mm512_set1_epi16(1)));
#elif defined(__AVX2__)
  return count + U16(_mm256_min_epu16(__m256i(excess(b, a)), _mm256_set1_epi16(1)));
#else
  return count - U16(a < b);
#endif
}

inline U64 rotate_24(U64 v) {
#if defined(__AVX2__) && !defined(__AVX512BW__)
  constexpr long long kLow = 0x0403020100070605, kHigh = kLow + 0x0808080808080808;
  return U64(_mm256_shuffle_epi8(__m256i(v), _mm256_setr_epi64x(kLow, kHigh, kLow, kHigh)));
#else
  return v << 24 | v >> 40;
#endif
}

// The value, in a register and with its origin hidden, so that the compiler cannot regroup a chain of operations.
template <class V>
inline V settled(V v) {
#if defined(__x86_64__)
  asm("" : "+v"(v));
#elif defined(__aarch64__)
  asm("" : "+w"(v));
#endif
  return v;
}

// Where `draw` is below `left`, takes 1 from `left` and adds `value` to `sum`.
inline void take_if_below(I16 draw, I16& left, U16& sum, U16 value) {
#if defined(__AVX512BW__)
  const __mmask32 taken = _mm512_cmplt_epi16_mask(__m512i(draw), __m512i(left));
  left = I16(_mm512_mask_sub_epi16(__m512i(left), taken, __m512i(left), _mm512_set1_epi16(1)));
  sum = U16(_mm512_mask_add_epi16(__m512i(sum), taken, __m512i(sum), __m512i(value)));
#else
  const I16 taken = draw < left;
  left += taken;
  sum += U16(taken) & value;
#endif
}

}  // namespace
}  // namespace oneway
