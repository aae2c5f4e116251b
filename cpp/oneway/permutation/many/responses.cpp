#include "oneway/permutation/many/responses.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

namespace oneway::permutation {

double merit(const Gauge& gauge, double strength) { return strength < INFINITY ? gauge.statistic(strength) : INFINITY; }

ScoredResponses::ScoredResponses(Responses values, Design positions, Statistic kind, const Control& control)
    : design(std::move(positions)),
      statistic(kind),
      responses(values.columns),
      scores_(new std::int64_t[values.columns * design.size()]) {
  const std::size_t piece = 1 + (1 << 14) / (design.size() + 1);
  for_each_piece(values.columns, piece, control, [&](std::size_t begin, std::size_t end) {
    for (std::size_t column = begin; column < end; ++column) score(values, column);
  });
  std::vector<std::pair<double, std::size_t>> order;
  order.reserve(responses.size());
  for (std::size_t column = 0; column < responses.size(); ++column) {
    const Gauge& gauge = responses[column].gauge;
    if (gauge.is_defined()) order.emplace_back(merit(gauge, gauge.surely_below()), column);
  }
  std::sort(order.begin(), order.end());
  for (const auto& [threshold, column] : order) thresholds.push_back(threshold), ranked.push_back(column);
}

void ScoredResponses::score(Responses values, std::size_t column) {
  std::vector<double> own = values_by_position(values, column, design);
  std::int64_t* const out = scores_.get() + column * design.size();
  const auto is_missing = [](double value) { return std::isnan(value); };
  std::optional<Design> reduced;
  if (std::ranges::any_of(own, is_missing)) {
    reduced = design.without_missing(own);
    std::erase_if(own, is_missing);
    std::fill_n(out, design.size(), kMissing);
  }
  const Design& used = reduced ? *reduced : design;
  const Scores scores = scores_of(own, used, statistic);
  const Judge judge(used, scores, statistic);
  if (!reduced) std::ranges::copy(scores.values, out);
  for (std::size_t at = 0; reduced && at < used.size(); ++at) out[used.rows[at]] = scores.values[at];
  const Totals& totals = judge.observed();
  responses[column] = {judge, judge.observed_statistic(scores), scores.noise,
                       std::accumulate(totals.sums.begin(), totals.sums.end(), std::int64_t{0}),
                       std::accumulate(totals.squares.begin(), totals.squares.end(), Int128{0})};
}

Problem ScoredResponses::problem(std::size_t column) const {
  Scores own{{}, responses[column].noise};
  std::vector<double> marks;
  for (const std::int64_t score : scores(column)) {
    marks.push_back(score == kMissing ? std::nan("") : 0);
    if (score != kMissing) own.values.push_back(score);
  }
  return {has_gaps(column) ? design.without_missing(marks) : design, std::move(own), statistic};
}

}  // namespace oneway::permutation
