// The writing of a fresh array, whose pages are cleared as they are first touched.
#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace oneway {

// One fault for a huge page costs far less than 512 for small ones. It is only a hint, and may be refused.
inline void ask_for_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHuge = 1 << 21;
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(start) % kHuge;
  if (bytes >= 2 * kHuge) madvise(static_cast<char*>(start) + skipped, bytes - skipped, MADV_HUGEPAGE);
#endif
}

// Threads that first touch the same huge page each clear one, and all but one throw theirs away. So the pieces of a
// long array span several.
inline std::size_t rows_per_fresh_piece(std::size_t rows) {
  return std::clamp<std::size_t>(rows / 8, 1 << 16, 1 << 20);
}

}  // namespace oneway
