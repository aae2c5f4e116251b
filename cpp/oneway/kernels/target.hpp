// The contract between the library and its kernels.
//
// Each .cpp file in this folder is compiled once per instruction set. Its header declares `template <Isa> f(...)` on
// plain structs and pointers, and the file defines `template <> f<kTarget>(...)`. All else in it has internal linkage,
// and it calls no inline function or standard template that other files share: the linker keeps one copy of those,
// and an AVX-512 copy would crash an older CPU.
#pragma once

#include <cstddef>
#include <cstdint>

namespace oneway {

enum class Isa { baseline, avx2, avx512, neon };

// Results are defined on a logical vector of this size, which a narrower set works through in parts. That is why
// every set gives the same bits.
inline constexpr std::size_t kLogicalBytes = 64;

}  // namespace oneway
