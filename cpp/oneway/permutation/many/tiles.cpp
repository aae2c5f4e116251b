#include "oneway/permutation/many/tiles.hpp"

#include <algorithm>
#include <cmath>

#include "oneway/permutation/many/levels.hpp"

namespace oneway::permutation {
namespace {

// Past this many scores the processor fetches ahead by itself.
constexpr std::size_t kFetched = 512;

// Writes one lane, and returns the root sum of squared errors, in levels.
double code_lane(std::span<const double> values, double scale, std::size_t lane, std::vector<Row>& rows, Plane& plane) {
  const WrittenLane levels = write_levels(values, scale, slot_for(lane), rows);
  plane.total[lane / kBatch].lane[lane % kBatch] = levels.total;
  return levels.error;
}

// Scaling down a score rounds it in double precision too.
Narrowing narrowed(double unit, double error, const Gauge& gauge) {
  return {unit, error + (unit < 1 ? 0x1p-36 * std::sqrt(gauge.observations()) : 0), 0};
}

// Codes the squares of `values` times the narrowing's unit, about their mean.
void code_squares(CodedTile& tile, std::size_t lane, std::span<double> values, std::span<const std::int64_t> scores,
                  double n, Narrowing& narrowing) {
  double sum = 0, fourths = 0;
  for (double& value : values) {
    value *= narrowing.unit * narrowing.unit * value;
    sum += value, fourths += value * value;
  }
  const double base = static_cast<float>(sum / n);
  for (std::size_t at = 0; at < values.size(); ++at) values[at] -= scores[at] == kMissing ? 0 : base;
  const double step = float_above(1 / largest_scale(values));
  const double coding = code_lane(values, 1 / step, lane, tile.square_rows, tile.squares) * step;
  narrowing.squares = coding + kSlack * (coding + std::sqrt(fourths));
  narrowing.scores += kSlack * (narrowing.scores + std::sqrt(sum));
  SquareCoding& lanes = tile.square_codings[lane / kBatch];
  lanes.step.lane[lane % kBatch] = static_cast<float>(step);
  lanes.base.lane[lane % kBatch] = static_cast<float>(base);
}

}  // namespace

template <class Real>
void set_bar(TileBatch<Real>& batch, std::size_t lane, const Gauge& gauge, double units) {
  const double total = gauge.total_squares() * units, n = gauge.observations();
  const auto k = static_cast<double>(gauge.occupied_groups());
  const double slack = 16 * kRounding<Real> + gauge.rounding();
  double offset = -gauge.between(gauge.at_most(0)) * units, slope = 1 / total, intercept = (n - k) / (k - 1) / total;
  if (gauge.kind() == Statistic::kruskal) slope = 0, intercept = (n - 1) / total;
  if (gauge.kind() == Statistic::welch) offset = 0, slope = 0, intercept = 1;
  batch.offset.lane[lane] = float_below<Real>(offset - std::abs(offset) * slack - 0x1p-100);
  batch.slope.lane[lane] = float_above<Real>(slope * (1 + slack));
  batch.intercept.lane[lane] = float_above<Real>(intercept * (1 + slack));
}

template void set_bar(TileBatch<double>&, std::size_t, const Gauge&, double);

CodedTile::CodedTile(const ScoredResponses& scored, const Grading& grading, std::size_t first_rank)
    : columns(std::span(scored.ranked).subspan(first_rank, std::min(kTileWidth, scored.ranked.size() - first_rank))) {
  const Design& design = scored.design;
  const bool welch = scored.statistic == Statistic::welch;
  const bool gaps = std::ranges::any_of(columns, [&](std::size_t column) { return scored.has_gaps(column); });
  score_rows.resize(design.size());
  square_rows.resize(welch ? design.size() : 0);
  square_codings.resize(welch ? kTileBatches : 0);
  present_rows.resize(gaps ? design.size() : 0);
  scores.rows = score_rows.data(), squares.rows = welch ? square_rows.data() : nullptr;
  if (grading.suits(scored, columns))
    short_coding = std::make_unique<ShortCoding>(design, grading, scores.rows, columns.size());

  std::vector<double> values(design.size());
  // Neighbours in rank lie far apart in memory.
  for (const std::size_t column : columns) {
    __builtin_prefetch(&scored.responses[column], 0, 2);
    for (std::size_t at = 0; at < std::min(design.size(), kFetched); at += 8)
      __builtin_prefetch(&scored.scores(column)[at], 0, 2);
  }
  for (std::size_t lane = 0; lane < columns.size(); ++lane) {
    const Gauge& gauge = scored.responses[columns[lane]].gauge;
    const std::span<const std::int64_t> exact = scored.scores(columns[lane]);
    for (std::size_t at = 0; at < exact.size(); ++at) values[at] = exact[at] == kMissing ? 0 : double(exact[at]);
    for (std::size_t at = 0; at < present_rows.size(); ++at) slot_of(present_rows[at], lane) = exact[at] != kMissing;
    short_coding ? code_short(lane, values, gauge, grading) : code_long(lane, values, exact, gauge, design.groups());
    set_bar(batches[lane / kBatch], lane % kBatch, gauge, units[lane]);
  }
  if (short_coding) short_coding->set_bars(batches);
}

void CodedTile::code_long(std::size_t lane, std::span<double> values, std::span<const std::int64_t> exact,
                          const Gauge& gauge, std::size_t groups) {
  // Scores that fit are taken as they are, so that the screen can settle their ties.
  const double unit = std::min(largest_scale(values), 1.0);
  Narrowing narrowing = narrowed(unit, code_lane(values, unit, lane, score_rows, scores), gauge);
  if (squares.rows) code_squares(*this, lane, values, exact, gauge.observations(), narrowing);
  units[lane] = squares.rows ? 1 : unit * unit;
  set_screen(batches[lane / kBatch].screen, lane % kBatch, gauge, groups, narrowing);
}

void CodedTile::code_short(std::size_t lane, std::span<const double> values, const Gauge& gauge,
                           const Grading& grading) {
  const double unit = grading.scale_for(values, gauge);
  const WrittenLane levels = write_levels(values, unit, lane, score_rows);
  units[lane] = unit * unit;
  short_coding->set_lane(lane, values, levels.total, gauge, narrowed(unit, levels.error, gauge));
}

bool CodedTile::is_under(std::size_t lane, float strength, float bar) const {
  const TileBatch<float>& batch = batches[lane / kBatch];
  const std::size_t at = lane % kBatch;
  return (strength - batch.offset.lane[at]) * (batch.slope.lane[at] * bar + batch.intercept.lane[at]) < bar;
}

}  // namespace oneway::permutation
