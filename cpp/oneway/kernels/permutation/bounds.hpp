// Proven bounds on the strength of a vector of lanes, from their screened group totals.
#pragma once

#include "oneway/kernels/permutation/screen.hpp"
#include "oneway/kernels/vec.hpp"

namespace oneway::permutation {
namespace {

template <class Real>
struct Bounds {
  Vec<Real> low, high;
};

// One vector of a batch's lanes, from `offset` on.
struct Slice {
  std::size_t offset;

  template <class T>
  Vec<T> operator()(const Lanes<T>& lanes) const {
    return load(lanes.lane + offset);
  }
};

template <class Real>
inline Bounds<Real> between_bounds(const Screen<Real>& screen, Vec<Real> strength, Slice of) {
  const Vec<Real> margin = strength * of(screen.relative) + of(screen.absolute);
  return {strength - margin, strength + margin};
}

template <class Real>
inline Bounds<Real> between_bounds(const Screen<Real>& screen, const GroupLanes<Real>* groups, std::size_t k,
                                   const Lanes<Real>* sums, Slice of) {
  Vec<Real> strength{};
  for (std::size_t j = 0; j < k; ++j) strength += of(sums[j]) * of(sums[j]) * of(groups[j].inverse);
  return between_bounds(screen, strength, of);
}

// If every weight is right to a fraction `blur` <= 1/8, the statistic is right to (1 + blur)^2 / (1 - blur)^3, which is
// within 8 blur, once the errors of the means, a length, are added to the root of its numerator. Overwrites `squares`
// with the weights.
//
// Errors of a fraction f in each value and square move a group's squared deviations by under 6 f of its own squares,
// and the means by a length under 1.1 f sqrt(N + the weighted sum of their squares). So an outlier blurs no group but
// its own.
template <class Real>
inline Bounds<Real> welch_bounds(const Screen<Real>& screen, const GroupLanes<Real>* groups, std::size_t k,
                                 const Lanes<Real>* sums, Lanes<Real>* squares, Slice of) {
  using V = Vec<Real>;
  constexpr Real kTiny = 0x1p-100;
  const V zero{}, error = of(screen.score_error), fraction = of(screen.error_fraction);
  const V of_squares = 6 * fraction + 8 * kRounding<Real>;
  V total{}, first{}, second{}, blur{}, precision{};
  for (std::size_t j = 0; j < k; ++j) {
    const V n = of(groups[j].size), mean = of(sums[j]) * of(groups[j].inverse), square = of(squares[j]);
    const V deviations = max(square - of(sums[j]) * mean, splat(kTiny));
    const V doubt = of(groups[j].root) * (of(screen.square_error) + 2 * max(mean, -mean) * error) + error * error +
                    of_squares * max(square, -square) + kTiny;
    const V inverse = n > 0 ? 1 / deviations : zero, weight = n * (n - 1) * inverse;
    store(squares[j].lane + of.offset, weight);
    total += weight, first += weight * mean, second += weight * mean * mean + n;
    blur = max(blur, doubt * inverse), precision = max(precision, (n - 1) * inverse);
  }
  const V share = 1 / total, centre = first * share;
  V between{}, imbalance{};
  for (std::size_t j = 0; j < k; ++j) {
    const V offset = of(sums[j]) * of(groups[j].inverse) - centre, rest = 1 - of(squares[j]) * share;
    between += of(squares[j]) * offset * offset;
    imbalance += rest * rest * of(groups[j].inverse_df);
  }
  const Real rounding = 2 * static_cast<Real>(k + 8) * kRounding<Real>;
  const V drift = rounding + Real(1.1) * fraction;
  blur += rounding;
  const V root = sqrt(between), slack = sqrt(2 * (precision * error * error + drift * drift * second));
  const V scale = 1 / (of(screen.df) * (1 + of(screen.imbalance_weight) * imbalance));
  const V least = max(root - slack, zero), most = root + slack;
  const auto sharp = blur <= Real(0.125);
  return {sharp ? least * least * scale * (1 - 8 * blur) : zero,
          sharp ? most * most * scale * (1 + 8 * blur) : splat(Real(__builtin_inf()))};
}

}  // namespace
}  // namespace oneway::permutation
