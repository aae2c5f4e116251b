#include "oneway/simulation/law.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <stdexcept>

namespace oneway::simulation {
namespace {

constexpr std::size_t kPerOctave = std::size_t{1} << kSegmentBits;
constexpr std::size_t kKnots = 31 * kPerOctave + 1;
constexpr std::size_t kMostValues = std::size_t{1} << 28;

// 2^32 times the tail probability of a knot.
double position_of(std::size_t knot) {
  return std::ldexp(1 + static_cast<double>(knot % kPerOctave) / kPerOctave, static_cast<int>(knot / kPerOctave));
}

// Whole numbers that add up to 2^32. Running totals are rounded, so that no error builds up.
std::vector<std::uint64_t> shares_of(std::span<const double> weights) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  if (!(total > 0 && std::isfinite(total)) || *std::min_element(weights.begin(), weights.end()) < 0) {
    throw std::invalid_argument("the weights of a discrete law must be finite, not negative, and not all 0");
  }
  std::vector<std::uint64_t> shares;
  double running = 0;
  std::uint64_t dealt = 0;
  for (const double weight : weights) {
    running += weight;
    shares.push_back(static_cast<std::uint64_t>(std::llround(running / total * 0x1p32)) - dealt);
    dealt += shares.back();
  }
  return shares;
}

}  // namespace

std::vector<double> tail_probabilities() {
  std::vector<double> probabilities(kKnots);
  for (std::size_t knot = 0; knot < kKnots; ++knot) probabilities[knot] = position_of(knot) * 0x1p-32;
  return probabilities;
}

Law::Law(std::span<const double> values, double mean) : mean_(mean) {
  if (values.empty()) throw std::invalid_argument("a law needs values");
  const auto [lowest, highest] = std::minmax_element(values.begin(), values.end());
  lowest_ = *lowest, highest_ = *highest;
}

Law Law::continuous(std::span<const double> quantiles, double mean, bool is_standard_normal) {
  if (quantiles.size() != 2 * kKnots) throw std::invalid_argument("a continuous law needs two quantiles per knot");
  Law law(quantiles, mean);
  law.is_standard_normal_ = is_standard_normal;
  // Not initialised, so that the gap between the two tails takes no memory.
  law.segments_.reset(new Segment[kUpperTail + kKnots]);
  for (const std::size_t side : {0, 1}) {
    const double* const tail = quantiles.data() + side * kKnots;
    for (std::size_t knot = 0; knot < kKnots; ++knot) {
      const double x = position_of(knot);
      const double slope = knot + 1 < kKnots ? (tail[knot + 1] - tail[knot]) / (position_of(knot + 1) - x) : 0;
      law.segments_[side * kUpperTail + knot] = {static_cast<float>(tail[knot] - slope * x),
                                                 static_cast<float>(side == 0 ? slope : -slope)};
    }
  }
  return law;
}

// Vose's construction, in whole numbers so that every column ends exactly full.
Law Law::discrete(std::span<const double> values, std::span<const double> weights, double mean) {
  if (values.size() != weights.size() || values.size() > kMostValues) {
    throw std::invalid_argument("a discrete law needs a weight for each of at most 2^28 values");
  }
  Law law(values, mean);
  std::vector<std::uint64_t> shares = shares_of(weights);
  shares.resize(std::bit_ceil(std::max<std::size_t>(values.size(), 2)));
  const std::uint64_t full = (std::uint64_t{1} << 32) / shares.size();
  law.limits_.resize(shares.size());
  std::vector<std::size_t> short_columns, tall_columns;
  for (std::size_t i = 0; i < shares.size(); ++i) {
    const double value = values[std::min(i, values.size() - 1)];
    law.values_.insert(law.values_.end(), 2, value);
    (shares[i] < full ? short_columns : tall_columns).push_back(i);
  }
  while (!short_columns.empty()) {
    const std::size_t taker = short_columns.back(), giver = tall_columns.back();
    short_columns.pop_back();
    law.values_[2 * taker] = values[giver];
    law.limits_[taker] = static_cast<std::uint32_t>(taker * full + shares[taker]);
    shares[giver] -= full - shares[taker];
    if (shares[giver] < full) tall_columns.pop_back(), short_columns.push_back(giver);
  }
  return law;
}

LawTable Law::table() const {
  return {segments_.get(), limits_.data(), values_.data(), std::countr_zero(limits_.size()), mean_, lowest_, highest_};
}

}  // namespace oneway::simulation
