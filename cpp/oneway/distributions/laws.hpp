// The two laws that the statistics are built from, in logarithms that keep their digits far out in both tails.
#pragma once

#include <cmath>
#include <numbers>

namespace oneway::distributions {

enum class Side { lower, upper };

// log(1 - exp(x)) for x <= 0.
inline double log_complement(double x) {
  return x > -std::numbers::ln2 ? std::log(-std::expm1(x)) : std::log1p(-std::exp(x));
}

struct Normal {
  static double log_density(double z);
  static double log_tail(double z, Side side);
  static double spread() { return 1; }
  // Where the likeliest interval of this width begins.
  static double likeliest(double width) { return -width / 2; }
};

// The logarithm of a sample variance over its expectation.
class LogVariance {
 public:
  explicit LogVariance(double df);

  double log_density(double v) const { return log_peak_ - shape_ * excess(v); }
  double log_tail(double v, Side side) const;
  double spread() const { return 1 / std::sqrt(shape_ + 0.5); }
  static double likeliest(double width) { return std::log(width) - width - log_complement(-width); }

 private:
  // exp(v) - 1 - v.
  static double excess(double v) {
    if (std::abs(v) > 0.5) return std::exp(v) - 1 - v;
    if (std::abs(v) > 0.005) return std::expm1(v) - v;
    return v * v * (1. / 2 + v * (1. / 6 + v * (1. / 24 + v * (1. / 120 + v / 720))));
  }

  double lower_series(double v) const;
  double upper_fraction(double v) const;
  double log_far_tail_of_large_shape(double v) const;

  double shape_;
  double log_peak_;
};

}  // namespace oneway::distributions
