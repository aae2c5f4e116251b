#include "oneway/kernels/moments.hpp"

#include "oneway/kernels/binary.hpp"
#include "oneway/kernels/sweep.hpp"

namespace oneway {
namespace {

// A sum with the rounding errors of its additions carried beside it (Knuth's two-sum).
template <class T>
struct Compensated {
  T sum, error;

  void merge(const Compensated& other) {
    const T next = sum + other.sum, taken = next - sum;
    error += (sum - (next - taken)) + (other.sum - taken) + other.error;
    sum = next;
  }
};

// The sums of a logical vector's lanes. They start from a floor that outweighs any term, and then the error of an
// addition takes half the steps to find (Dekker's fast two-sum).
class Sums {
 public:
  // The magnitudes of the terms sum to at most `most`.
  explicit Sums(double most) : floor_(2 * most) {
    for (auto& part : parts_) part = {splat(floor_), settled(F64{})};
  }

  void add(std::size_t part, F64 term) {
    auto& [sum, error] = parts_[part];
    const F64 next = sum + term;
    error += term - (next - sum), sum = next;
  }

  // Folding in halves is one order on every instruction set, and its steps overlap.
  Compensated<double> total() {
    for (auto& part : parts_) part.sum -= floor_;
    for (std::size_t half = kParts / 2; half > 0; half /= 2) {
      for (std::size_t i = 0; i < half; ++i) parts_[i].merge(parts_[i + half]);
    }
    Compensated<double> lanes[kLanes<double>];
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kLanes<double>; ++i) lanes[i] = {parts_[0].sum[i], parts_[0].error[i]};
#pragma GCC unroll 3
    for (std::size_t half = kLanes<double> / 2; half > 0; half /= 2) {
#pragma GCC unroll 4
      for (std::size_t i = 0; i < half; ++i) lanes[i].merge(lanes[i + half]);
    }
    return lanes[0];
  }

 private:
  double floor_;
  Compensated<F64> parts_[kParts];
};

}  // namespace

template <>
Moments moments_of<kTarget>(const double* values, std::size_t n) {
  F64 lows[kParts], highs[kParts];
  for (std::size_t part = 0; part < kParts; ++part) lows[part] = highs[part] = splat(values[0]);
  sweep(values, n, values[0],
        [&](std::size_t part, F64 v) { lows[part] = min(lows[part], v), highs[part] = max(highs[part], v); });
  for (std::size_t part = 1; part < kParts; ++part)
    lows[0] = min(lows[0], lows[part]), highs[0] = max(highs[0], highs[part]);
  double low = values[0], high = low;
  for (std::size_t lane = 0; lane < kLanes<double>; ++lane)
    low = min(low, lows[0][lane]), high = max(high, highs[0][lane]);
  const auto size = static_cast<std::int64_t>(n);
  if (low == high || __builtin_isinf(low) || __builtin_isinf(high)) return {size, low, 0, 0, 0, low, high};

  const int exponent = min(max(exponent_above(max(-low, high)), -1000), 1000);
  const double shrink = times_power_of_two(1, -exponent), grow = times_power_of_two(1, exponent);

  const double count = static_cast<double>(n), range = high * shrink - low * shrink;
  Sums sums(max(-low, high) * shrink * count * 2);
  sweep(values, n, 0, [&](std::size_t part, F64 v) { sums.add(part, v * shrink); });
  const Compensated<double> sum = sums.total();
  const double mean = (sum.sum + sum.error) / count;
  const double mean_low = (__builtin_fma(-mean, count, sum.sum) + sum.error) / count;

  Sums squares(2 * count * range * range);
  sweep(values, n, mean * grow, [&](std::size_t part, F64 v) {
    const F64 deviation = v * shrink - mean;
    squares.add(part, deviation * deviation);
  });
  const Compensated<double> about_mean = squares.total();
  const double deviations = about_mean.sum + (about_mean.error - count * mean_low * mean_low);
  return {size, mean * grow, mean_low * grow, max(deviations, 0.0), exponent, low, high};
}

}  // namespace oneway
