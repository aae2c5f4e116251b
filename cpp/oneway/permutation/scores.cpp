#include "oneway/permutation/scores.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "oneway/permutation/grid.hpp"
#include "oneway/ranks.hpp"

namespace oneway::permutation {
namespace {

using Values = std::vector<std::int64_t>;

std::int64_t sum_of(std::span<const std::int64_t> values) {
  return std::accumulate(values.begin(), values.end(), std::int64_t{0});
}

void centre(std::span<std::int64_t> values) {
  const std::int64_t sum = sum_of(values), n = std::ssize(values), mean = (sum + (sum < 0 ? -n : n) / 2) / n;
  for (std::int64_t& value : values) value -= mean;
}

// The least factor that makes every stratum's mean a whole number, or 0 if the values would then be too large.
std::int64_t factor_for_whole_means(const Values& values, const Design& design) {
  double total = 1;
  for (const std::int64_t value : values) total += std::abs(static_cast<double>(value));
  std::int64_t factor = 1;
  for (const Stratum& stratum : design.strata) {
    const auto n = static_cast<std::int64_t>(stratum.size());
    const std::int64_t denominator = n / std::gcd(n, sum_of({&values[stratum.begin], stratum.size()}));
    const std::int64_t more = denominator / std::gcd(factor, denominator);
    if (total * static_cast<double>(factor) * static_cast<double>(more) > kGridLimit) return 0;
    factor *= more;
  }
  return factor;
}

Grid centred_within_strata(std::span<const double> values, const Design& design) {
  Grid grid = on_grid(values);
  if (const std::int64_t factor = grid.total_error > 0 ? 1 : factor_for_whole_means(grid.values, design)) {
    for (std::int64_t& value : grid.values) value *= factor;
  } else {
    grid = on_fine_grid(values);
  }
  for (const Stratum& stratum : design.strata) centre({&grid.values[stratum.begin], stratum.size()});
  return grid;
}

// Makes equal the values that differ by no more than their errors, so that they share a rank.
void join_near_values(Grid& grid) {
  std::vector<std::int64_t*> order;
  for (std::int64_t& value : grid.values) order.push_back(&value);
  std::sort(order.begin(), order.end(), [](const std::int64_t* a, const std::int64_t* b) { return *a < *b; });
  for (std::size_t i = 1; i < order.size(); ++i) {
    if (static_cast<double>(*order[i] - *order[i - 1]) <= 2 * grid.worst_error) *order[i] = *order[i - 1];
  }
}

Grid ranks_of(std::span<const double> values, const Design& design) {
  Grid ranks{Values(values.size())};
  if (design.stratified) {
    Grid centred = centred_within_strata(values, design);
    if (centred.worst_error > 0) join_near_values(centred);
    twice_mid_ranks<std::int64_t>(centred.values, ranks.values);
  } else {
    std::vector<double> halves(values.size());
    mid_ranks({values.data(), values.size(), 1, 1, 0}, design.labels, {halves.data(), values.size(), 1, 1, 0}, {});
    for (std::size_t at = 0; at < halves.size(); ++at) ranks.values[at] = static_cast<std::int64_t>(2 * halves[at]);
  }
  return ranks;
}

// Twice each value's distance from its group's median.
void to_deviations(Grid& grid, const Design& design) {
  std::vector<Values> members(design.groups());
  for (std::size_t at = 0; at < design.size(); ++at) members[design.labels[at]].push_back(grid.values[at]);
  Values twice_medians;
  for (Values& group : members) {
    const auto middle = group.begin() + std::ssize(group) / 2;
    std::nth_element(group.begin(), middle, group.end());
    twice_medians.push_back(group.empty()      ? 0
                            : group.size() % 2 ? 2 * *middle
                                               : *middle + *std::max_element(group.begin(), middle));
  }
  for (std::size_t at = 0; at < design.size(); ++at) {
    grid.values[at] = std::abs(2 * grid.values[at] - twice_medians[design.labels[at]]);
  }
  grid.worst_error *= 4, grid.total_error *= 4;
}

// Small whole numbers make for short tables when arrangements are counted by their sums.
void divide_out_common_step(Values& values) {
  const std::int64_t first = values[0];
  std::int64_t step = 0;
  for (std::size_t at = 0; at < values.size() && step != 1; ++at) step = std::gcd(step, values[at] - first);
  if (step < 2) return;
  for (std::int64_t& value : values) value = (value - first) / step;
}

}  // namespace

Scores scores_of(std::span<const double> values, const Design& design, Statistic statistic) {
  if (values.empty()) return {};
  Grid grid = statistic == Statistic::kruskal ? ranks_of(values, design)
              : design.stratified             ? centred_within_strata(values, design)
                                              : on_grid(values);
  if (statistic == Statistic::brown_forsythe) to_deviations(grid, design);
  if (grid.total_error == 0) divide_out_common_step(grid.values);
  centre(grid.values);
  // In a large sample, rounding errors mostly cancel within the groups, and only about one per group remains.
  const double uncancelled = 4 * std::sqrt(static_cast<double>(design.groups())) * grid.worst_error;
  return {std::move(grid.values), std::min(grid.total_error, uncancelled)};
}

std::vector<double> values_by_position(Responses responses, std::size_t column, const Design& design) {
  std::vector<double> values(design.size());
  for (std::size_t at = 0; at < values.size(); ++at) values[at] = responses(design.rows[at], column);
  return values;
}

}  // namespace oneway::permutation
