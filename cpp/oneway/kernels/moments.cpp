#include "oneway/kernels/moments.hpp"

#include "oneway/kernels/binary.hpp"
#include "oneway/kernels/sweep.hpp"

namespace oneway {
namespace {

// A sum with the rounding errors of its additions carried beside it (Knuth's two-sum).
template <class T>
struct Compensated {
  T sum{}, error{};

  void add(T term) {
    const T next = sum + term, taken = next - sum;
    error += (sum - (next - taken)) + (term - taken);
    sum = next;
  }
};

Compensated<double> total(const Compensated<F64> (&parts)[kParts]) {
  Compensated<double> result;
  for (const auto& part : parts) {
    for (std::size_t lane = 0; lane < kLanes<double>; ++lane) {
      result.add(part.sum[lane]);
      result.error += part.error[lane];
    }
  }
  return result;
}

}  // namespace

template <>
Moments moments_of<kTarget>(const double* values, std::size_t n) {
  F64 lows = splat(values[0]), highs = lows;
  sweep(values, n, values[0], [&](std::size_t, F64 v) { lows = min(lows, v), highs = max(highs, v); });
  double low = values[0], high = low;
  for (std::size_t lane = 0; lane < kLanes<double>; ++lane) low = min(low, lows[lane]), high = max(high, highs[lane]);
  const auto size = static_cast<std::int64_t>(n);
  if (low == high || __builtin_isinf(low) || __builtin_isinf(high)) return {size, low, 0, 0, 0, low, high};

  const int exponent = min(max(exponent_above(max(-low, high)), -1000), 1000);
  const double shrink = times_power_of_two(1, -exponent), grow = times_power_of_two(1, exponent);

  Compensated<F64> sums[kParts];
  sweep(values, n, 0, [&](std::size_t part, F64 v) { sums[part].add(v * shrink); });
  const Compensated<double> sum = total(sums);
  const double count = static_cast<double>(n), mean = (sum.sum + sum.error) / count;
  const double mean_low = (__builtin_fma(-mean, count, sum.sum) + sum.error) / count;

  Compensated<F64> squares[kParts];
  sweep(values, n, mean * grow, [&](std::size_t part, F64 v) {
    const F64 deviation = v * shrink - mean;
    squares[part].add(deviation * deviation);
  });
  const Compensated<double> about_mean = total(squares);
  const double deviations = about_mean.sum + (about_mean.error - count * mean_low * mean_low);
  return {size, mean * grow, mean_low * grow, max(deviations, 0.0), exponent, low, high};
}

}  // namespace oneway
