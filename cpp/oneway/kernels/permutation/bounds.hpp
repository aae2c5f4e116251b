// Proven bounds on the strength of a vector of lanes, from their screened group totals.
#pragma once

#include "oneway/kernels/permutation/screen.hpp"
#include "oneway/kernels/vec.hpp"

namespace oneway::permutation {
namespace {

struct Bounds {
  F32 low, high;
};

// Lanes [offset, offset + kLanes<float>) of a batch.
struct Slice {
  std::size_t offset;

  template <class T>
  Vec<T> operator()(const Lanes<T>& lanes) const {
    return load(lanes.lane + offset);
  }
};

inline Bounds between_bounds(const Screen& screen, F32 strength, Slice of) {
  const F32 margin = strength * of(screen.relative) + of(screen.absolute);
  return {strength - margin, strength + margin};
}

inline Bounds between_bounds(const Screen& screen, const GroupLanes* groups, std::size_t k, const Lanes<float>* sums,
                             Slice of) {
  F32 strength{};
  for (std::size_t j = 0; j < k; ++j) strength += of(sums[j]) * of(sums[j]) * of(groups[j].inverse);
  return between_bounds(screen, strength, of);
}

// If every weight is right to a fraction `blur` <= 1/8, the statistic is right to (1 + blur)^2 / (1 - blur)^3, which is
// within 8 blur, once the errors of the means, a length, are added to the root of its numerator. Overwrites `squares`
// with the weights.
inline Bounds welch_bounds(const Screen& screen, const GroupLanes* groups, std::size_t k, const Lanes<float>* sums,
                           Lanes<float>* squares, Slice of) {
  constexpr float kRounding = 0x1p-23f, kTiny = 0x1p-100f;
  const F32 zero{}, error = of(screen.score_error);
  F32 total{}, first{}, second{}, blur{}, precision{};
  for (std::size_t j = 0; j < k; ++j) {
    const F32 n = of(groups[j].size), mean = of(sums[j]) * of(groups[j].inverse), square = of(squares[j]);
    const F32 deviations = max(square - of(sums[j]) * mean, splat(kTiny));
    const F32 doubt = of(groups[j].root) * (of(screen.square_error) + 2 * max(mean, -mean) * error) + error * error +
                      4 * kRounding * max(square, -square) + kTiny;
    const F32 inverse = n > 0 ? 1 / deviations : zero, weight = n * (n - 1) * inverse;
    store(squares[j].lane + of.offset, weight);
    total += weight, first += weight * mean, second += weight * mean * mean;
    blur = max(blur, doubt * inverse), precision = max(precision, (n - 1) * inverse);
  }
  const F32 share = 1 / total, centre = first * share;
  F32 between{}, imbalance{};
  for (std::size_t j = 0; j < k; ++j) {
    const F32 offset = of(sums[j]) * of(groups[j].inverse) - centre, rest = 1 - of(squares[j]) * share;
    between += of(squares[j]) * offset * offset;
    imbalance += rest * rest * of(groups[j].inverse_df);
  }
  const float rounding = static_cast<float>(k + 8) * kRounding;
  blur += rounding;
  const F32 root = sqrt(between), slack = sqrt(2 * (precision * error * error + rounding * rounding * second));
  const F32 scale = 1 / (of(screen.df) * (1 + of(screen.imbalance_weight) * imbalance));
  const F32 least = max(root - slack, zero), most = root + slack;
  const I32 sharp = blur <= 0.125f;
  return {sharp ? least * least * scale * (1 - 8 * blur) : zero,
          sharp ? most * most * scale * (1 + 8 * blur) : splat(__builtin_inff())};
}

}  // namespace
}  // namespace oneway::permutation
