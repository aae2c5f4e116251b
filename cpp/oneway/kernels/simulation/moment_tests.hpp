// Statistics of group means and variances. Each is NaN where the data leave it undefined.
#pragma once

#include "oneway/kernels/simulation/elementary.hpp"
#include "oneway/kernels/simulation/lanes.hpp"

namespace oneway::simulation {
namespace {

struct Partition {
  F64 between, within;
};

// Means are taken from the first, so that equal means give exactly 0.
inline F64 between_of(const Block& block, const Summary* summaries) {
  const F64 first = summaries[0].mean;
  F64 sum{}, squares{};
  for (std::size_t j = 1; j < block.groups; ++j) {
    const F64 gap = summaries[j].mean - first, weighted = gap * block.populations[j].n;
    sum += weighted, squares += weighted * gap;
  }
  return max(squares - sum * sum * block.per_observation, F64{});
}

inline F64 within_of(const Block& block, const Summary* summaries) {
  F64 sum{};
  for (std::size_t j = 0; j < block.groups; ++j) sum += summaries[j].squares;
  return sum;
}

inline F64 f_ratio(const Block& block, Partition parts) { return parts.between * block.df_ratio / parts.within; }

struct Weighted {
  F64 mean_square;  // Between groups, with weights n / s^2: the F of weighted least squares.
  F64 welch, per_df2;
};

inline Weighted weighted_by_variance(const Block& block, const Summary* summaries, F64* weights) {
  const double k = static_cast<double>(block.groups);
  F64 total{}, sum{};
  for (std::size_t j = 0; j < block.groups; ++j) {
    const double n = block.populations[j].n;
    weights[j] = n * (n - 1) / summaries[j].squares;
    total += weights[j], sum += weights[j] * summaries[j].mean;
  }
  const F64 per_total = 1 / total, centre = sum * per_total;
  F64 between{}, spread{};
  for (std::size_t j = 0; j < block.groups; ++j) {
    const F64 gap = summaries[j].mean - centre, rest = 1 - weights[j] * per_total;
    between += weights[j] * gap * gap, spread += rest * rest * block.populations[j].per_df;
  }
  const F64 mean_square = between * (1 / (k - 1)), per_df2 = spread * (3 / (k * k - 1));
  return {mean_square, mean_square / (1 + per_df2 * (2 * (k - 2) / 3)), per_df2};
}

inline F64 welch_critical_value(const Rules& rules, F64 per_df2) {
  return 1 + expm1(chebyshev(rules.welch_series, kWelchTerms, rules.welch_stretch * per_df2 - 1));
}

inline F64 bartlett(const Block& block, const Summary* summaries) {
  const double df = static_cast<double>(block.observations - block.groups);
  const F64 within = within_of(block, summaries);
  F64 sum{};
  double reciprocals = -1 / df;
  const F64 per_pooled = df / within;
  for (std::size_t j = 0; j < block.groups; ++j) {
    const Population& group = block.populations[j];
    sum -= (group.n - 1) * log(summaries[j].squares * group.per_df * per_pooled);
    reciprocals += group.per_df;
  }
  return within > 0 ? max(sum, F64{}) / (1 + reciprocals / (3.0 * (block.groups - 1))) : splat(kNaN);
}

inline F64 hartley(const Block& block, const Summary* summaries) {
  F64 least = splat(kInfinity), most{};
  for (std::size_t j = 0; j < block.groups; ++j) {
    const F64 variance = summaries[j].squares * block.populations[j].per_df;
    least = min(least, variance), most = max(most, variance);
  }
  return most / least;
}

}  // namespace
}  // namespace oneway::simulation
