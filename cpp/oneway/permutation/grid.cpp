#include "oneway/permutation/grid.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>

#include "oneway/isa.hpp"
#include "oneway/kernels/permutation/coding.hpp"

namespace oneway::permutation {
namespace {

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

// Beyond this many steps, so many numbers lie within rounding of a decimal grid that to lie on it means nothing.
constexpr double kFinestDecimal = 0x1p48;
// Euclid's algorithm amplifies rounding, so a step that is not decimal must stand well clear of it.
constexpr double kClearance = 0x1p10, kFinestMeasured = 0x1p22;
// An outlier's rounding is large, but moves every arrangement's score alike. Counting it in full would make ties of
// real differences among the other values.
constexpr double kOutlier = 0x1p10;

std::int64_t nearest(double x) { return static_cast<std::int64_t>(x + std::copysign(0.5, x) * (std::abs(x) < 0x1p52)); }

struct Magnitudes {
  double low, high, largest;
  double typical = 0;  // The geometric mean of those that are not 0.
  double origin = 0;   // The value nearest 0.

  explicit Magnitudes(std::span<const double> values) {
    const Extremes found = dispatch([&]<Isa isa> { return extremes_of<isa>(values.data(), values.size()); });
    low = found.low, high = found.high, largest = std::max(-low, high), origin = found.nearest_zero;
    typical = found.count ? std::bit_cast<double>(found.logs / found.count << 44) : 0;
  }

  // How far a few roundings may have moved a value. A small one may be the difference of two typical ones.
  double rounding(double value) const { return 2 * kEpsilon * std::max(std::abs(value), typical); }
};

// Shifts the steps so that the first is 0 and divides out their common factor.
std::optional<Grid> reduced(std::vector<std::int64_t> steps) {
  const std::int64_t first = steps[0];
  std::int64_t factor = 0;
  double total = 0;
  for (std::int64_t& step : steps) {
    step -= first;
    if (factor != 1) factor = std::gcd(factor, step);
    total += std::abs(static_cast<double>(step));
  }
  if (factor > 1) {
    for (std::int64_t& step : steps) step /= factor;
  }
  if (total > kGridLimit * static_cast<double>(factor)) return std::nullopt;
  return Grid{std::move(steps)};
}

std::optional<Grid> on_decimal_grid(std::span<const double> values, const Magnitudes& sizes) {
  const auto fits = [&](double value, double scale) {
    const double miss = std::abs(value * scale - static_cast<double>(nearest(value * scale)));
    return miss == 0 || (sizes.typical * scale < kFinestDecimal && miss <= sizes.rounding(value) * scale);
  };
  if (sizes.largest > kGridLimit) return std::nullopt;
  double scale = 1;
  for (const double value : values) {
    while (!fits(value, scale)) {
      scale *= 10;
      if (scale > 1e22 || sizes.typical * scale > kFinestDecimal || sizes.largest * scale > kGridLimit)
        return std::nullopt;
    }
  }
  std::vector<std::int64_t> steps(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) steps[i] = nearest(values[i] * scale);
  return reduced(std::move(steps));
}

// Finds a step of any size, such as that of a rating scale divided by 3, by Euclid's algorithm with error bounds.
std::optional<Grid> on_measured_grid(std::span<const double> values, const Magnitudes& sizes) {
  struct Length {
    double value, error;
  };
  const auto length_to = [&](double value) {
    return Length{std::abs(value - sizes.origin), sizes.rounding(value) + sizes.rounding(sizes.origin)};
  };
  const Length longest = length_to(sizes.high - sizes.origin > sizes.origin - sizes.low ? sizes.high : sizes.low);
  if (longest.value <= longest.error / 2) return Grid{std::vector<std::int64_t>(values.size())};
  if (!std::isfinite(longest.value)) return std::nullopt;

  Length step = longest;
  for (const double value : values) {
    for (Length rest = length_to(value);;) {
      const double times = std::nearbyint(rest.value / step.value);
      rest = {std::abs(rest.value - times * step.value), rest.error + times * step.error};
      if (rest.error * kClearance > step.value) return std::nullopt;
      if (rest.value <= rest.error) break;
      if (rest.value * kFinestMeasured < longest.value) return std::nullopt;
      std::swap(rest, step);
    }
    const double count = std::nearbyint(longest.value / step.value);
    step = {longest.value / count, longest.error / count};
  }
  std::vector<std::int64_t> steps(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double offset = values[i] - sizes.origin, times = std::nearbyint(offset / step.value);
    if (std::abs(offset - times * step.value) > length_to(values[i]).error + std::abs(times) * step.error) return {};
    steps[i] = nearest(times);
  }
  return reduced(std::move(steps));
}

Grid fine_grid(std::span<const double> values, const Magnitudes& sizes) {
  const int exponent = std::clamp(std::ilogb(sizes.largest), -1000, 1000);
  const double shrink = std::ldexp(1.0, -exponent), origin = sizes.origin * shrink;
  const auto sums = [&](Distances distances) {
    return dispatch([&]<Isa isa> { return sum_distances<isa>(values.data(), values.size(), distances); });
  };
  const double total = sums({shrink, origin}).sum;
  Grid grid{std::vector<std::int64_t>(values.size())};
  if (total == 0) return grid;

  const double scale = std::ldexp(kGridLimit, -std::ilogb(total) - 1);
  dispatch(
      [&]<Isa isa> { round_to_grid<isa>(values.data(), values.size(), shrink, origin, scale, grid.values.data()); });
  // Each value is off by its own rounding and one step.
  const double least = sizes.typical * shrink, unit = kEpsilon * scale;
  const DistanceSums size = sums({shrink, 0, least, kOutlier * least});
  grid.worst_error = unit * size.largest + 1;
  grid.total_error = std::sqrt(unit * (unit * size.squares + 2 * size.sum) + static_cast<double>(values.size()));
  return grid;
}

}  // namespace

Grid on_grid(std::span<const double> values) {
  if (values.empty()) return {};
  const Magnitudes sizes(values);
  if (auto grid = on_decimal_grid(values, sizes)) return std::move(*grid);
  if (auto grid = on_measured_grid(values, sizes)) return std::move(*grid);
  return fine_grid(values, sizes);
}

Grid on_fine_grid(std::span<const double> values) { return fine_grid(values, Magnitudes(values)); }

}  // namespace oneway::permutation
