// A costly smooth function, replaced by piecewise polynomials that agree with it to about eleven digits.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <span>
#include <utility>
#include <vector>

namespace oneway::distributions {

class Interpolant {
 public:
  // Pieces between the rising `breaks` are halved until they fit. Beyond the ends it goes on in straight lines.
  Interpolant(const std::function<double(double)>& f, std::span<const double> breaks);

  double operator()(double x) const {
    if (x <= first_.at) return first_(x);
    if (!(x < last_.at)) return last_(x);
    const Piece& piece = pieces_[std::lower_bound(ends_.begin(), ends_.end(), x) - ends_.begin()];
    return piece(x);
  }

 private:
  static constexpr std::size_t kTerms = 16;

  struct Line {
    double at, value, slope;
    double operator()(double x) const { return value + slope * (x - at); }
  };

  struct Piece {
    double middle, inverse_half;
    std::array<double, kTerms> chebyshev;

    double operator()(double x) const {
      const double t = (x - middle) * inverse_half;
      double next = 0, after = 0;
      for (std::size_t i = kTerms - 1; i > 0; --i) after = std::exchange(next, (chebyshev[i] - after) + 2 * t * next);
      return chebyshev[0] - after + t * next;
    }
  };

  static Line line_from(const std::function<double(double)>& f, double at, double step);
  void fit(const std::function<double(double)>& f, double from, double to, int splits_left);

  Line first_, last_;
  std::vector<double> ends_;
  std::vector<Piece> pieces_;
};

}  // namespace oneway::distributions
