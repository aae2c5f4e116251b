#include "oneway/distributions/tails.hpp"

#include <limits>
#include <numeric>

#include "oneway/distributions/interpolant.hpp"
#include "oneway/distributions/quadrature.hpp"

namespace oneway::distributions {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kLargest = std::numeric_limits<double>::max();

// log P(z < X <= z + width).
template <class Law>
double log_mass(const Law& law, double z, double width) {
  const bool is_above = z > law.likeliest(width);
  const Side side = is_above ? Side::upper : Side::lower;
  const double outer = law.log_tail(is_above ? z : z + width, side);
  if (std::isinf(outer)) return outer;
  const double fall = law.log_tail(is_above ? z + width : z, side) - outer;
  if (fall < -0.01) return outer + log_complement(fall);
  // The two tails would cancel, but then the density is so even that a three-point Gauss rule is exact.
  const double middle = z + width / 2, offset = width * std::sqrt(0.15), centre = law.log_density(middle);
  const double sides =
      std::exp(law.log_density(middle - offset) - centre) + std::exp(law.log_density(middle + offset) - centre);
  return centre + std::log(width) + std::log((8 + 5 * sides) / 18);
}

// log P(all of `others` values exceed z, and one at least exceeds z + width).
template <class Law>
double log_overshoot(const Law& law, double z, double width, double others) {
  const double above = law.log_tail(z, Side::upper);
  if (std::isinf(above)) return above;
  const double beyond = std::min(law.log_tail(z + width, Side::upper) - above, 0.0);
  return others * above + (beyond < -100 ? std::log(others) + beyond : log_complement(others * log_complement(beyond)));
}

// A tail of the range of k values, as an integral over the smallest of them.
template <class Law>
double log_range_tail(const Law& law, double k, double width, Side side) {
  const auto log_f = [&](double z) {
    return law.log_density(z) +
           (side == Side::upper ? log_overshoot(law, z, width, k - 1) : (k - 1) * log_mass(law, z, width));
  };
  return std::log(k) + log_integral(log_f, law.likeliest(width), law.spread());
}

// P(|Z_i| > x for some i) given the control's mean z, where Z_i = (sqrt(ratio) z + noise) / sqrt(1 + ratio).
double any_exceeds(double x, double z, std::span<const double> ratios, std::span<const double> counts) {
  double log_none = 0;
  for (std::size_t i = 0; i < ratios.size(); ++i) {
    const double limit = x * std::sqrt((1 + ratios[i]) / 2), shift = z * std::sqrt(ratios[i] / 2);
    log_none += counts[i] * std::log1p(-std::min((std::erfc(limit - shift) + std::erfc(limit + shift)) / 2, 1.0));
  }
  return -std::expm1(log_none);
}

double log_dunnett_tail(double x, std::span<const double> ratios, std::span<const double> counts) {
  const double log_single = std::numbers::ln2 + Normal::log_tail(x, Side::upper);
  // Past this the integrand underflows. The tail is below 1e-290 there, and goes on in proportion to one comparison's.
  constexpr double kLast = 37;
  if (x > kLast) {
    return log_dunnett_tail(kLast, ratios, counts) + Normal::log_tail(x, Side::upper) -
           Normal::log_tail(kLast, Side::upper);
  }
  const auto f = [&](double z) {
    return 2 * std::exp(Normal::log_density(z) - log_single) * any_exceeds(x, z, ratios, counts);
  };
  // There is a peak for each size of treatment. They crowd and sharpen towards z = x, so the panels widen from there.
  const double narrowest = 4 / std::sqrt(1 + *std::max_element(ratios.begin(), ratios.end()));
  double total = 0;
  const auto add = [&](double from, double to) {
    total += integral(f, from, to, kGaussTolerance * std::max(total, 1.0));
  };
  for (double near = 0, far = narrowest; near < std::max(x, 8.0); near = far, far *= 2) {
    if (near < x) add(std::max(x - far, 0.0), x - near);
    if (near < 8) add(x + near, x + far);
  }
  return log_single + std::log(total);
}

// From the tail of a statistic whose standard deviation is known, that of one divided by an estimate on df.
auto studentized(const std::function<double(double)>& log_known_tail, double k) {
  // In log x. Below these the logarithm of a tail is a straight line, and above them the tail is 0 or 1 in a double.
  static constexpr std::array<double, 13> kBreaks = {-36, -20, -10, -5, -2.5, -1, 0, 0.6, 1.2, 1.7, 2.2, 3, 4.2};
  Interpolant known([&](double log_x) { return log_known_tail(std::exp(log_x)); }, kBreaks);
  // The more means, the more steeply the tail falls through its middle.
  const double detail = 0.4 / (1 + std::log(k));
  return [known = std::move(known), detail](double log_x, double df) {
    if (df > 1e20) return known(log_x);
    const LogVariance variance(df);
    const auto log_f = [&](double v) { return variance.log_density(v) + known(log_x + v / 2); };
    const bool has_long_tail = df < 3;
    return has_long_tail ? log_integral(log_f, 0, variance.spread())
                         : log_integral_by_steps(log_f, 0, variance.spread(), detail);
  };
}

// The root of a rising function between two points that straddle it, by the Anderson-Björck rule of false position.
template <class Function>
double root_between(const Function& f, double old, double f_old, double latest, double f_latest) {
  for (int i = 0; i < 200 && std::abs(f_latest) > 1e-12 && std::abs(latest - old) > 1e-14; ++i) {
    // False position crawls when one end is far steeper than the other.
    const bool is_lopsided = !(std::abs(f_old - f_latest) < 50);
    const double next = is_lopsided ? (old + latest) / 2 : latest - f_latest * (latest - old) / (f_latest - f_old);
    const double f_next = f(next);
    if ((f_next < 0) != (f_latest < 0)) {
      old = latest, f_old = f_latest;
    } else if (!is_lopsided) {
      f_old *= f_next / f_latest < 1 ? 1 - f_next / f_latest : 0.5;
    }
    latest = next, f_latest = f_next;
  }
  return latest;
}

}  // namespace

Tail Tail::studentized_range(double k, Side side) {
  return {studentized([=](double width) { return log_range_tail(Normal{}, k, width, side); }, k), side, kLargest};
}

Tail Tail::log_variance_ratio(double k, Side side) {
  const auto log_tail = [=](double log_x, double df) {
    // Here log variances are normal, and so close together that rounding would hide where their range is likeliest.
    // Past 100 standard deviations each tail is 0 or 1 in a double.
    if (df > 1e20) return log_range_tail(Normal{}, k, std::min(std::exp(log_x) * std::sqrt(df / 2), 100.0), side);
    return log_range_tail(LogVariance(df), k, std::exp(log_x), side);
  };
  return {log_tail, side, std::log(kLargest)};
}

Tail Tail::dunnett(std::span<const double> ratios, std::span<const double> counts) {
  const double k = std::accumulate(counts.begin(), counts.end(), 1.0);
  return {studentized([=](double x) { return log_dunnett_tail(x, ratios, counts); }, k), Side::upper, kLargest};
}

double Tail::probability(double x, double df) const {
  if (std::isnan(x) || std::isnan(df)) return x + df;
  if (x <= 0 || x > largest_) return (x <= 0) == (side_ == Side::upper) ? 1 : 0;
  return std::min(std::exp(log_tail_(std::log(x), df)), 1.0);
}

double Tail::quantile(double p, double df) const {
  if (std::isnan(p) || std::isnan(df)) return p + df;
  if (p <= 0 || p >= 1) return (p <= 0) == (side_ == Side::upper) ? kInfinity : 0;
  const double log_p = std::log(p), sign = side_ == Side::upper ? -1 : 1;
  const auto rising = [&](double log_x) { return sign * (log_tail_(log_x, df) - log_p); };
  const double lowest = std::log(std::numeric_limits<double>::min()), highest = std::log(largest_);
  double at = 1.5, value = rising(at);
  for (double step = value < 0 ? 0.4 : -0.4; at > lowest && at < highest; step *= 2) {
    const double next = std::clamp(at + step, lowest, highest), next_value = rising(next);
    if ((next_value < 0) != (value < 0)) return std::exp(root_between(rising, at, value, next, next_value));
    at = next, value = next_value;
  }
  return value < 0 ? kInfinity : 0;
}

}  // namespace oneway::distributions
