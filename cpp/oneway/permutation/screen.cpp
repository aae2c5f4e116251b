#include "oneway/permutation/screen.hpp"

#include <algorithm>
#include <cmath>

namespace oneway::permutation {

template <>
float float_above(double value) {
  const auto near = static_cast<float>(std::clamp(value, -0x1p127, 0x1p127));
  return value > 0x1p127 ? INFINITY : near < value ? std::nextafter(near, INFINITY) : near;
}

// `value` has itself been rounded.
template <>
double float_above(double value) {
  return value + std::abs(value) * 0x1p-52;
}

template <class Real>
void set_screen(Screen<Real>& screen, std::size_t lane, const Gauge& gauge, std::size_t groups, Narrowing narrowing) {
  const double to_units = gauge.needs_squares() ? 1 : narrowing.unit * narrowing.unit;
  // Whatever is above the strongest arrangement that could fall short has reached, so exact ties need no recheck.
  screen.above.lane[lane] = float_above<Real>((gauge.surely_above() - gauge.resolution()) * to_units);
  screen.below.lane[lane] = float_below<Real>(gauge.surely_below() * to_units);

  // The root of the sum of S^2/n is a length, and is off by at most e. Then t is off by 2 e sqrt(t) + e^2, which is at
  // most t e / r + e r + e^2 for any r, and least so where sqrt(t) = r: at the threshold.
  const double error = narrowing.scores, rounding = 2 * (static_cast<double>(groups) + 8) * kRounding<Real>;
  const double root = std::max(std::sqrt(std::max(gauge.surely_above() * to_units, 0.0)), 4 * error);
  screen.relative.lane[lane] = float_above<Real>((error > 0 ? error / root : 0) * (1 + rounding) + rounding);
  screen.absolute.lane[lane] = float_above<Real>(error * (root + error) * (1 + rounding));

  const auto k = static_cast<double>(gauge.occupied_groups());
  // The two kinds of error compound.
  screen.score_error.lane[lane] = float_above<Real>(error * (1 + 6 * narrowing.fraction));
  screen.square_error.lane[lane] = float_above<Real>(narrowing.squares * (1 + 6 * narrowing.fraction));
  screen.error_fraction.lane[lane] = float_above<Real>(narrowing.fraction);
  screen.df.lane[lane] = static_cast<Real>(k - 1);
  screen.imbalance_weight.lane[lane] = static_cast<Real>(2 * (k - 2) / (k * k - 1));
}

Roots roots_of(const Gauge& gauge, Narrowing narrowing) {
  const double rounding = (static_cast<double>(gauge.occupied_groups()) + 16) * 0x1p-53;
  const auto root = [&](double strength) { return std::sqrt(std::max(strength, 0.0)) * narrowing.unit; };
  return {(root(gauge.surely_above() - gauge.resolution()) + narrowing.scores) * (1 + rounding),
          std::max(root(gauge.surely_below()) * (1 - rounding) - narrowing.scores, 0.0)};
}

Cutoffs cutoffs_of(const Gauge& gauge, Narrowing narrowing) {
  const auto [above, below] = roots_of(gauge, narrowing);
  return {above * above, below * below};
}

template <class Real>
void set_sizes(GroupLanes<Real>* groups, std::size_t lane, std::span<const std::int64_t> sizes) {
  for (std::size_t j = 0; j < sizes.size(); ++j) {
    const auto n = static_cast<double>(sizes[j]);
    groups[j].size.lane[lane] = static_cast<Real>(n);
    groups[j].root.lane[lane] = float_above<Real>(std::sqrt(n));
    groups[j].inverse.lane[lane] = n > 0 ? static_cast<Real>(1 / n) : 0;
    groups[j].inverse_df.lane[lane] = n > 1 ? static_cast<Real>(1 / (n - 1)) : 0;
  }
}

template void set_screen(Screen<float>&, std::size_t, const Gauge&, std::size_t, Narrowing);
template void set_screen(Screen<double>&, std::size_t, const Gauge&, std::size_t, Narrowing);
template void set_sizes(GroupLanes<float>*, std::size_t, std::span<const std::int64_t>);
template void set_sizes(GroupLanes<double>*, std::size_t, std::span<const std::int64_t>);

}  // namespace oneway::permutation
