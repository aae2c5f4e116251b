#include "oneway/kernels/marks.hpp"

#include "oneway/kernels/vec.hpp"

namespace oneway {
namespace {

using I8 = Vec<std::int8_t>;

inline std::uint64_t byte_bits(I8 mask) {
#if defined(__AVX512BW__)
  return _mm512_movepi8_mask(__m512i(mask));
#elif defined(__AVX2__)
  return static_cast<std::uint32_t>(_mm256_movemask_epi8(__m256i(mask)));
#else
  // The product sums a word's bytes into its highest.
  const U64 weights = U64(mask & I8{1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128});
  constexpr std::uint64_t kOnes = 0x0101010101010101;
  return weights[0] * kOnes >> 56 | weights[1] * kOnes >> 56 << 8;
#endif
}

}  // namespace

template <>
std::size_t mark_bytes<kTarget>(const char* text, std::size_t size, WantedBytes wanted, std::uint8_t* marks) {
  std::size_t count = 0;
  for (std::size_t at = 0; at < size; at += kLogicalBytes) {
    std::uint64_t bits = 0;
    for (std::size_t part = 0; part < kParts; ++part) {
      const Vec<char> bytes = load(text + at + part * kBytes);
      I8 found{};
      for (const char byte : wanted.bytes) found |= I8(bytes == splat(byte));
      bits |= byte_bits(found) << part * kBytes;
    }
    for (std::size_t i = 0; i < 8; ++i) marks[at / 8 + i] = static_cast<std::uint8_t>(bits >> 8 * i);
    count += static_cast<std::size_t>(__builtin_popcountll(bits));
  }
  return count;
}

}  // namespace oneway
