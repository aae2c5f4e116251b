// Elementary functions from correctly rounded operations alone, so that every instruction set gets the same bits.
// Each is right to about 1e-15.
#pragma once

#include "oneway/kernels/vec.hpp"

namespace oneway::simulation {
namespace {

constexpr double kInfinity = __builtin_inf(), kNaN = __builtin_nan("");
constexpr double kLn2 = 0.6931471805599453, kLn2High = 0x1.62e42feep-1, kLn2Low = 0x1.a39ef35793c76p-33;
// Adding this rounds to a whole number, which is left in the low bits.
constexpr double kRounder = 0x1.8p52;

// The sum of Coefficient(i) * x^i for i from kFirst to kLast.
template <double (*Coefficient)(int), int kLast, int kFirst = 0>
inline F64 series(F64 x) {
  constexpr double kCoefficient = Coefficient(kFirst);
  if constexpr (kFirst == kLast) {
    return splat(kCoefficient);
  } else {
    return kCoefficient + x * series<Coefficient, kLast, kFirst + 1>(x);
  }
}

constexpr double odd_reciprocal(int i) { return 1.0 / (2 * i + 1); }
constexpr double reciprocal_next_factorial(int i) { return i == 0 ? 1 : reciprocal_next_factorial(i - 1) / (i + 1); }

// For finite x >= 0. With x = m 2^e and m near 1, log m = 2 atanh((m - 1) / (m + 1)).
inline F64 log(F64 x) {
  constexpr std::uint64_t kOne = 0x3ff0000000000000, kRootHalf = 0x3fe6a09e667f3bcd;
  const U64 biased = (U64(x) + (kOne - kRootHalf)) >> 52;
  const F64 m = F64(U64(x) - (biased << 52) + kOne);
  const F64 exponent = F64(biased + U64(splat(kRounder))) - (kRounder + 1023);
  const F64 s = (m - 1) / (m + 1);
  return x == 0 ? splat(-kInfinity) : exponent * kLn2 + 2 * s * series<odd_reciprocal, 9>(s * s);
}

// exp(x) - 1, held below overflow.
inline F64 expm1(F64 x) {
  x = max(min(x, splat(700.0)), splat(-700.0));
  const F64 rounded = x * (1 / kLn2) + kRounder, n = rounded - kRounder;
  const F64 r = (x - n * kLn2High) - n * kLn2Low;
  const F64 power = F64((U64(rounded) + 1023) << 52);
  return power * (r * series<reciprocal_next_factorial, 12>(r)) + (power - 1);
}

// asin(sqrt(p)) for p in [0, 1]: the angle below pi/4 is halved twice, until its tangent's series is short.
inline F64 arcsine_of_root(F64 p) {
  const F64 q = 1 - p;
  const F64 half = sqrt(min(p, q)) / (1 + sqrt(max(p, q)));
  const F64 quarter = half / (1 + sqrt(1 + half * half));
  const F64 angle = 4 * quarter * series<odd_reciprocal, 10>(-(quarter * quarter));
  return p <= q ? angle : 1.5707963267948966 - angle;
}

// The sum of terms[i] * T_i(x), by Clenshaw's recurrence.
inline F64 chebyshev(const double* terms, std::size_t size, F64 x) {
  F64 next{}, after{};
  for (std::size_t i = size - 1; i > 0; --i) {
    const F64 current = (terms[i] - after) + 2 * x * next;
    after = next, next = current;
  }
  return (terms[0] - after) + x * next;
}

}  // namespace
}  // namespace oneway::simulation
