// Lanes of 8 bits, on the sets where they beat 16: those with a table look-up and without mask registers.
#pragma once

#include "oneway/kernels/vec.hpp"

#if (defined(__AVX2__) && !defined(__AVX512BW__)) || defined(ONEWAY_NEON)
#define ONEWAY_BYTES

namespace oneway {
namespace {

using I8 = Vec<std::int8_t>;

// narrowed saturates, and orders its lanes so that join_first and join_second give those of `first` and `second` back.
// look_up is table[index], in a table of 16 from load_table. average rounds up, and takes its lanes as unsigned.
#if defined(__AVX2__)
inline I8 narrowed(I16 first, I16 second) { return I8(_mm256_packs_epi16(__m256i(first), __m256i(second))); }
inline U16 join_first(I8 low, I8 high) { return U16(_mm256_unpacklo_epi8(__m256i(low), __m256i(high))); }
inline U16 join_second(I8 low, I8 high) { return U16(_mm256_unpackhi_epi8(__m256i(low), __m256i(high))); }
inline I8 load_table(const std::uint8_t* table) {
  return I8(_mm256_broadcastsi128_si256(_mm_loadu_si128(reinterpret_cast<const __m128i*>(table))));
}
inline I8 look_up(I8 table, I8 index) { return I8(_mm256_shuffle_epi8(__m256i(table), __m256i(index))); }
inline I8 average(I8 a, I8 b) { return I8(_mm256_avg_epu8(__m256i(a), __m256i(b))); }
#else
inline I8 narrowed(I16 first, I16 second) {
  return I8(vqmovn_high_s16(vqmovn_s16(int16x8_t(first)), int16x8_t(second)));
}
inline U16 join_first(I8 low, I8 high) { return U16(vzip1q_u8(uint8x16_t(low), uint8x16_t(high))); }
inline U16 join_second(I8 low, I8 high) { return U16(vzip2q_u8(uint8x16_t(low), uint8x16_t(high))); }
inline I8 load_table(const std::uint8_t* table) { return I8(vld1q_u8(table)); }
inline I8 look_up(I8 table, I8 index) { return I8(vqtbl1q_u8(uint8x16_t(table), uint8x16_t(index))); }
inline I8 average(I8 a, I8 b) { return I8(vrhaddq_u8(uint8x16_t(a), uint8x16_t(b))); }
#endif

}  // namespace
}  // namespace oneway
#endif
