#include "oneway/distributions/laws.hpp"

namespace oneway::distributions {
namespace {

constexpr double kLogRootTwoPi = 0.91893853320467274;
constexpr double kLargeShape = 2000;
constexpr double kConverged = 1e-15;

// log(a^a exp(-a) / Γ(a)). std::lgamma writes a global, and would cancel against the other terms.
double log_gamma_peak(double a) {
  if (a < 30) return a * std::log(a) - a - std::log(std::tgamma(a));
  const double r = 1 / (a * a);
  return std::log(a) / 2 - kLogRootTwoPi - (1. / 12 - r * (1. / 360 - r * (1. / 1260 - r / 1680))) / a;
}

}  // namespace

double Normal::log_density(double z) { return -z * z / 2 - kLogRootTwoPi; }

double Normal::log_tail(double z, Side side) {
  if (side == Side::lower) z = -z;
  if (z < 0) return std::log1p(-std::erfc(-z / std::numbers::sqrt2) / 2);
  if (z < 36) return std::log(std::erfc(z / std::numbers::sqrt2) / 2);
  const double r = 1 / (z * z);
  return log_density(z) - std::log(z) + std::log1p(-r * (1 - 3 * r * (1 - 5 * r * (1 - 7 * r * (1 - 9 * r)))));
}

LogVariance::LogVariance(double df) : shape_(df / 2), log_peak_(log_gamma_peak(df / 2)) {}

double LogVariance::log_tail(double v, Side side) const {
  const double density = log_density(v);
  // The sums need about sqrt(shape) terms near the centre, and few elsewhere.
  const bool is_central = shape_ > kLargeShape && std::abs(v) < 0.5;
  const Side far = v < (is_central ? 0 : std::log1p(1 / shape_)) ? Side::lower : Side::upper;
  const double log_far = std::isinf(density) ? density
                         : is_central ? log_far_tail_of_large_shape(v)
                                      : density + std::log(far == Side::lower ? lower_series(v) : upper_fraction(v));
  return side == far ? log_far : log_complement(log_far);
}

// The lower tail over the density, by the power series of the incomplete gamma function.
double LogVariance::lower_series(double v) const {
  const double x = shape_ * std::exp(v);
  double term = 1 / shape_, sum = term;
  for (double i = 1; term > kConverged * sum; ++i) sum += term *= x / (shape_ + i);
  return sum;
}

// The upper tail over the density, by Legendre's continued fraction and Lentz's method.
double LogVariance::upper_fraction(double v) const {
  double denominator = shape_ * std::expm1(v) + 1;
  double fraction = denominator, upper = denominator, lower = 0, change = 0;
  for (double i = 1; std::abs(change - 1) > kConverged; ++i) {
    const double numerator = i * (shape_ - i);
    denominator += 2;
    upper = denominator + numerator / upper;
    lower = 1 / (denominator + numerator * lower);
    fraction *= change = upper * lower;
  }
  return 1 / fraction;
}

// The tail on v's own side of 0, by two terms of Temme's uniform expansion.
double LogVariance::log_far_tail_of_large_shape(double v) const {
  const double eta = std::copysign(std::sqrt(2 * excess(v)), v), mu = std::expm1(v);
  const bool cancels = std::abs(eta) < 0.01;
  const double first = cancels ? -1. / 3 + eta * (1. / 12 + eta * (-2. / 135 + eta / 864)) : 1 / mu - 1 / eta;
  const double second = cancels ? -1. / 540 + eta * (-1. / 288 + eta / 378)
                                : 1 / (eta * eta * eta) - (1 + mu + mu * mu / 12) / (mu * mu * mu);
  const double root = std::sqrt(shape_), z = std::abs(eta) * root;
  const double log_normal = Normal::log_tail(z, Side::upper);
  const double hazard = z < 1e4 ? std::exp(Normal::log_density(z) - log_normal) : z;
  return log_normal + std::log1p((v < 0 ? -hazard : hazard) * (first + second / shape_) / root);
}

}  // namespace oneway::distributions
