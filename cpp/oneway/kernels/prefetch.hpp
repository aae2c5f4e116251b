// Reading a long array faster than the processor's own guesses allow: they stop at every page.
#pragma once

#include <cstdint>

namespace oneway {
namespace {

// What lies ahead need not exist.
inline void fetch_ahead(const void* at) {
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(at) + 4096), 0, 2);
}

}  // namespace
}  // namespace oneway
