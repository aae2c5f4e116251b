// How threads share out the writing of a fresh array.
#pragma once

#include <algorithm>
#include <cstddef>

namespace oneway {

// Threads that first touch the same huge page each clear one, and all but one throw theirs away. So the pieces of a
// long array span several.
inline std::size_t rows_per_fresh_piece(std::size_t rows) {
  return std::clamp<std::size_t>(rows / 8, 1 << 16, 1 << 20);
}

}  // namespace oneway
