// Eight bytes as one number.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

namespace oneway::text {

// The first byte is the lowest.
inline std::uint64_t word_at(const void* bytes) {
  std::uint64_t word;
  std::memcpy(&word, bytes, sizeof word);
  return std::endian::native == std::endian::little ? word : __builtin_bswap64(word);
}

}  // namespace oneway::text
