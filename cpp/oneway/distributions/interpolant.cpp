#include "oneway/distributions/interpolant.hpp"

#include <cmath>
#include <limits>
#include <numbers>

namespace oneway::distributions {

Interpolant::Interpolant(const std::function<double(double)>& f, std::span<const double> breaks)
    : first_(line_from(f, breaks.front(), -1)), last_(line_from(f, breaks.back(), 0.25)) {
  constexpr int kMostSplits = 8;
  for (std::size_t i = 1; i < breaks.size(); ++i) fit(f, breaks[i - 1], breaks[i], kMostSplits);
}

Interpolant::Line Interpolant::line_from(const std::function<double(double)>& f, double at, double step) {
  const double value = f(at);
  return {at, value, (f(at + step) - value) / step};
}

void Interpolant::fit(const std::function<double(double)>& f, double from, double to, int splits_left) {
  const double middle = (from + to) / 2, half = (to - from) / 2;
  Piece piece{middle, 1 / half, {}};
  double smallest = std::numeric_limits<double>::infinity();
  for (std::size_t node = 0; node < kTerms; ++node) {
    const double t = std::cos(std::numbers::pi * (static_cast<double>(node) + 0.5) / kTerms);
    const double value = f(middle + half * t);
    smallest = std::min(smallest, std::abs(value));
    double polynomial = 1, previous = t;
    for (double& coefficient : piece.chebyshev) {
      coefficient += value * polynomial * 2 / kTerms;
      previous = std::exchange(polynomial, 2 * t * polynomial - previous);
    }
  }
  piece.chebyshev[0] /= 2;
  const double error = std::abs(piece.chebyshev[kTerms - 1]) + std::abs(piece.chebyshev[kTerms - 2]);
  if (splits_left > 0 && error > 1e-11 * (5 + smallest)) {
    fit(f, from, middle, splits_left - 1);
    fit(f, middle, to, splits_left - 1);
  } else {
    ends_.push_back(to);
    pieces_.push_back(piece);
  }
}

}  // namespace oneway::distributions
