// ldexp and frexp without the call to the library, which costs more than summing a short run of values.
#pragma once

#include <cstdint>

namespace oneway {
namespace {

// value * 2^exponent.
inline double times_power_of_two(double value, int exponent) {
  if (exponent < -1022 || exponent > 1023) return __builtin_ldexp(value, exponent);
  return value * __builtin_bit_cast(double, static_cast<std::uint64_t>(exponent + 1023) << 52);
}

// The least e for which 2^e exceeds a size, which is positive and finite.
inline int exponent_above(double size) {
  const auto biased = static_cast<int>(__builtin_bit_cast(std::uint64_t, size) >> 52);
  return biased > 0 ? biased - 1022 : __builtin_ilogb(size) + 1;
}

}  // namespace
}  // namespace oneway
