#include "oneway/kernels/powers.hpp"

#include "oneway/kernels/vec.hpp"

namespace oneway {
namespace {

constexpr double kLog2E = 0x1.71547652b82fep0;
// The high part of log 2 ends in zeros, so its product with a small whole number is exact.
constexpr double kLogTwoHigh = 0x1.62e42feep-1, kLogTwoLow = 0x1.a39ef35793c76p-33;
// Adding it rounds to a whole number, and leaves that number's biased exponent in the low bits.
constexpr double kRounder = 0x1.8p52 + 1023;
// Below this, exp(x) - 1 rounds to -1.
constexpr double kLeastExponent = -40;
// 1/13!, 1/12!, ..., 1/2!: enough of the series for |r| <= log(2) / 2.
constexpr double kSeries[] = {1. / 6227020800, 1. / 479001600, 1. / 39916800, 1. / 3628800, 1. / 362880, 1. / 40320,
                              1. / 5040,       1. / 720,       1. / 120,      1. / 24,      1. / 6,      1. / 2};

inline F64 exp_less_one(F64 x) {
  x = max(x, splat(kLeastExponent));
  const F64 rounded = x * kLog2E + kRounder, doublings = rounded - kRounder;
  const F64 r = (x - doublings * kLogTwoHigh) - doublings * kLogTwoLow;
  F64 series{};
  for (const double term : kSeries) series = series * r + term;
  const F64 scale = F64(U64(rounded) << 52);
  return scale * (r + r * r * series) + (scale - 1);
}

}  // namespace

template <>
void powers_less_one<kTarget>(const double* logs, std::size_t n, double anchor, double power, double* out) {
  constexpr std::size_t kStep = kLanes<double>;
  std::size_t i = 0;
  for (; i + kStep <= n; i += kStep) store(out + i, exp_less_one((load(logs + i) - anchor) * power));
  F64 rest = splat(anchor);
  for (std::size_t lane = 0; i + lane < n; ++lane) rest[lane] = logs[i + lane];
  rest = exp_less_one((rest - anchor) * power);
  for (std::size_t lane = 0; i + lane < n; ++lane) out[i + lane] = rest[lane];
}

}  // namespace oneway
