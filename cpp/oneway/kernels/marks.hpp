// Where a few wanted bytes stand in a text.
#pragma once

#include "oneway/kernels/target.hpp"

namespace oneway {

struct WantedBytes {
  char bytes[4];
};

// Sets bit i % 8 of marks[i / 8] if text[i] is wanted, clears it if not, and returns how many are set. `size` is a
// multiple of kLogicalBytes.
template <Isa>
std::size_t mark_bytes(const char* text, std::size_t size, WantedBytes wanted, std::uint8_t* marks);

}  // namespace oneway
