#include "oneway/permutation/splitting/terrain.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace oneway::permutation {
namespace {

constexpr double kExactSum = 0x1p51;
constexpr double kTieSpread = 0x1p-20;  // Of the usual gap between scores.
constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

std::vector<std::size_t> in_order_of_score(const Problem& problem) {
  const auto& scores = problem.scores.values;
  std::vector<std::size_t> order(scores.size());
  std::iota(order.begin(), order.end(), 0);
  for (const Stratum& stratum : problem.design.strata) {
    std::stable_sort(order.data() + stratum.begin, order.data() + stratum.end,
                     [&](std::size_t a, std::size_t b) { return scores[a] < scores[b]; });
  }
  return order;
}

double median_gap(std::vector<std::int64_t> scores) {
  std::sort(scores.begin(), scores.end());
  scores.erase(std::unique(scores.begin(), scores.end()), scores.end());
  std::adjacent_difference(scores.begin(), scores.end(), scores.begin());
  const auto middle = scores.begin() + std::ssize(scores) / 2;
  std::nth_element(scores.begin() + 1, middle, scores.end());
  return static_cast<double>(*middle);
}

// The scores by the design's positions, spread apart and rounded to whole numbers whose sums fit a double. The noise
// grows by as much as that moved them.
Scores spread_scores(const Problem& problem, const std::vector<std::size_t>& order) {
  const auto& scores = problem.scores.values;
  double magnitude = 0, moved = 0;
  for (const std::int64_t score : scores) magnitude += std::abs(static_cast<double>(score));
  const double scale = kExactSum / magnitude, spread = median_gap(scores) * scale * kTieSpread;
  Scores result{std::vector<std::int64_t>(scores.size())};
  for (const Stratum& stratum : problem.design.strata) {
    // Strata slope differently, or those with equal scores would tie with each other.
    const double slope = spread * static_cast<double>(stratum.end) / static_cast<double>(scores.size());
    for (std::size_t at = stratum.begin; at < stratum.end; ++at) {
      const double shift = slope * (static_cast<double>(at - stratum.begin) / static_cast<double>(stratum.size()) - .5);
      result.values[order[at]] = std::llround(static_cast<double>(scores[order[at]]) * scale + shift);
      moved += (std::abs(shift) + 1) * (std::abs(shift) + 1);
    }
  }
  result.noise = problem.scores.noise * scale + std::sqrt(moved);
  return result;
}

// Multiples of one power of two, so that their sums are exact.
std::vector<double> rounded_squares(const std::vector<double>& values) {
  const double total = std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
  const double step = std::ldexp(1, std::ilogb(total / kExactSum));
  std::vector<double> squares;
  for (const double value : values) squares.push_back(std::round(value * value / step) * step);
  return squares;
}

// The relative error that rounded squares may leave in a Welch statistic like the observed one.
double welch_rounding(const Judge& judge, const Design& design) {
  double worst = 0;
  for (std::size_t j = 0; j < design.groups(); ++j) {
    if (design.sizes[j] == 0) continue;
    const auto n = static_cast<double>(design.sizes[j]), sum = static_cast<double>(judge.observed().sums[j]);
    const double deviations = std::max(static_cast<double>(judge.observed().squares[j]) - sum * sum / n, 1.0);
    worst = std::max(worst, 16 * (std::sqrt(n) + 2) * kEpsilon * judge.total_squares() / deviations);
  }
  return worst;
}

}  // namespace

Terrain::Terrain(const Problem& problem) : design(problem.design), judge(problem.judge) {
  const std::vector<std::size_t> order = in_order_of_score(problem);
  const Scores spread = spread_scores(problem, order);
  for (const std::size_t at : order) {
    scores.push_back(problem.scores.values[at]);
    values.push_back(static_cast<double>(spread.values[at]));
  }
  for (const std::int64_t size : design.sizes) {
    const auto n = static_cast<double>(size);
    factors.push_back({size > 0 ? 1 / n : 0, n * (n - 1), size > 1 ? 1 / (n - 1) : 0});
    filled_groups += size > 0;
  }
  for (std::uint32_t s = 0; s < design.strata.size(); ++s) {
    const Stratum& stratum = design.strata[s];
    for (std::size_t at = stratum.begin; at < stratum.end; ++at) {
      stratum_of.push_back(s);
      if (stratum.cells.size() > 1) movable.push_back(static_cast<std::uint32_t>(at));
    }
    for (const Cell& cell : stratum.cells) is_balanced &= cell.size() * filled_groups == stratum.size();
  }

  // A judge that takes the spreading for noise admits every arrangement that the true judge does.
  const Judge lenient(design, spread, judge.needs_squares() ? Statistic::welch : Statistic::f);
  summit = lenient.surely_below();
  if (judge.needs_squares()) {
    squares = rounded_squares(values);
    summit *= std::max(1 - welch_rounding(lenient, design), 0.0);
  }
  const double observed = lenient.strength(lenient.observed());
  surely_reaches = summit > 0 ? observed * (observed / summit) : std::numeric_limits<double>::infinity();
  if (summit <= 0) summit = -1;
}

}  // namespace oneway::permutation
