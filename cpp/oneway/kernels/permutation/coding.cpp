#include "oneway/kernels/permutation/coding.hpp"

#include "oneway/kernels/sweep.hpp"

namespace oneway::permutation {
namespace {

// Adding 2^52 leaves no fraction, and anything larger has none.
inline F64 rounded(F64 v) {
  const F64 shift = magnitude(v) < 0x1p52 ? F64((U64(v) >> 63 << 63) | U64(splat(0x1p52))) : F64{};
  return v + shift - shift;
}

double total(const F64 (&parts)[kParts]) {
  double sum = 0;
  for (const F64& part : parts) {
    for (std::size_t lane = 0; lane < kLanes<double>; ++lane) sum += part[lane];
  }
  return sum;
}

double greatest(F64 v) {
  double most = v[0];
  for (std::size_t lane = 1; lane < kLanes<double>; ++lane) most = max(most, v[lane]);
  return most;
}

// A quiet NaN pads the sweeps that no number could pad without effect. It fails every comparison.
constexpr double kNothing = __builtin_nan("");

}  // namespace

template <>
Extremes extremes_of<kTarget>(const double* values, std::size_t n) {
  F64 low = splat(__builtin_inf()), high = -low, above = low, below = high;
  U64 count{}, logs{};
  sweep(values, n, kNothing, [&](std::size_t, F64 v) {
    low = min(v, low), high = max(v, high);
    above = v >= 0 ? min(v, above) : above, below = v < 0 ? max(v, below) : below;
    const U64 counts = U64(magnitude(v) > 0);
    count -= counts, logs += U64(magnitude(v)) >> 44 & counts;
  });
  const double up = -greatest(-above), down = greatest(below);
  Extremes found{-greatest(-low), greatest(high), up <= -down ? up : down, 0, 0};
  for (std::size_t lane = 0; lane < kLanes<double>; ++lane) found.count += count[lane], found.logs += logs[lane];
  return found;
}

template <>
DistanceSums sum_distances<kTarget>(const double* values, std::size_t n, Distances given) {
  F64 sums[kParts] = {}, squares[kParts] = {}, largest{};
  sweep(values, n, kNothing, [&](std::size_t part, F64 v) {
    const F64 free = magnitude(v * given.factor - given.origin);
    const F64 distance = free >= 0 ? min(max(free, splat(given.least)), splat(given.most)) : F64{};
    sums[part] += distance, squares[part] += distance * distance, largest = max(largest, distance);
  });
  return {total(sums), total(squares), greatest(largest)};
}

template <>
double excess_over<kTarget>(const double* values, std::size_t n, double cut) {
  F64 above[kParts] = {}, below[kParts] = {};
  sweep(values, n, 0,
        [&](std::size_t part, F64 v) { above[part] += max(v - cut, F64{}), below[part] += max(-cut - v, F64{}); });
  return max(total(above), total(below));
}

template <>
void round_to_grid<kTarget>(const double* values, std::size_t n, double factor, double origin, double scale,
                            std::int64_t* out) {
  const auto steps = [&](F64 v) { return __builtin_convertvector(rounded((v * factor - origin) * scale), I64); };
  std::size_t i = 0;
  for (; i + kLanes<double> <= n; i += kLanes<double>) store(out + i, steps(load(values + i)));
  for (; i < n; ++i) out[i] = steps(splat(values[i]))[0];
}

template <>
double rounding_errors<kTarget>(const double* values, std::size_t n, double scale) {
  F64 squares[kParts] = {};
  sweep(values, n, 0, [&](std::size_t part, F64 v) {
    const F64 miss = rounded(v * scale) - v * scale;
    squares[part] += miss * miss;
  });
  return total(squares);
}

}  // namespace oneway::permutation
