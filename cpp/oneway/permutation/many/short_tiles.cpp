#include "oneway/permutation/many/short_tiles.hpp"

#include <algorithm>
#include <cmath>

#include "oneway/permutation/many/levels.hpp"

namespace oneway::permutation {
namespace {

constexpr double kTop = INT16_MAX;

std::int16_t as_grade(double whole) { return static_cast<std::int16_t>(std::clamp(whole, -1.0, kTop)); }

}  // namespace

Grading::Grading(const Design& design) : rows_(design.size()), shortest_(rows_) {
  const double largest = design.groups() ? std::ranges::max(design.sizes) : 0, k = design.groups();
  for (const double size : design.sizes) shortest_ = size > 0 ? std::min(shortest_, size) : shortest_;
  listed_ = rows_ - largest;
  // The largest group's sum is the total less those of the others.
  longest_ = std::min(largest, listed_);
  // A chi-square that chance passes about once in 100,000 times.
  rare_ = k + 6.2 * std::sqrt(k) + 10;
  for (const double size : design.sizes) {
    const double weight = size > 0 ? kTop * shortest_ / size : 0;
    groups.push_back({static_cast<Doubled>(rounded(weight)) * kDoubling, size > 0 ? 1 / size : 0});
    if (size > 0) skew_ = std::max(skew_, std::abs(rounded(weight) / weight - 1) + kSlack);
  }
  // Each product is off by 1/2, and the inner one's error grows by S / 2^15, where the sum of |S| is at most
  // sqrt(N * strength).
  unit_ = kTop * shortest_ * 0x1p-30, rounding_ = k / 2 + kSlack, drift_ = std::sqrt(rows_) * 0x1p-16;
}

bool Grading::suits(const ScoredResponses& scored, std::span<const std::size_t> columns) const {
  if (scored.statistic == Statistic::welch || groups.size() > UINT8_MAX || skew_ > 0x1p-8 || rows_ > 4096) return false;
  // For normal scores, in their standard deviations: the range of a sum, and the error of the root of a strength.
  const double k = groups.size();
  const double range = std::max(longest_ * std::sqrt(1.2 * std::log(rows_ / longest_)), std::sqrt(rare_ * shortest_));
  double doubts = columns.size() * range * (std::sqrt(rows_ / 12) + std::sqrt(k) / 4 * range / shortest_) / kTop;
  for (const std::size_t column : columns) {
    if (scored.has_gaps(column)) return false;
    // Few distinct scores make for many ties, which the other screen settles at no cost.
    doubts += 1 / std::sqrt(scored.responses[column].gauge.total_squares() / rows_ * shortest_);
  }
  // In cycles: what the doubts cost, and what the shorter sums save.
  return doubts * (k * rows_ / 32 + 40) < 1.2 * (listed_ + 40 * k);
}

double Grading::scale_for(std::span<const double> scores, const Gauge& gauge) const {
  // Scores are centred and levels rounded, each to within 1/2.
  const double scale = std::min(largest_scale(scores, longest_, kTop - rows_, rows_ / 2),
                                std::sqrt(kTop / unit_ / (rare_ * gauge.total_squares() / rows_)));
  return scale < 1 ? scale : std::floor(scale);
}

// With x the levels' root, 2 x <= x^2 / near + near bounds both the grade from below and (x + error)^2 from above.
Grading::Line Grading::bound(double error, double near) const {
  const double r = std::max({near, 4 * error, 4 * drift_ / unit_});
  const double slope = (1 + error / r) / (unit_ * (1 - skew_) - drift_ / (2 * r));
  return {slope, slope * (drift_ * r / 2 + rounding_) + error * (r + error)};
}

ShortCoding::ShortCoding(const Design& design, const Grading& grading, const Row* rows, std::size_t lanes)
    : grading_(grading), remainders_(kTileWidth * blocks_for(design)), bounds_(lanes) {
  view_.rows = rows, view_.remainders = remainders_.data(), view_.blocks = blocks_for(design);
  view_.size = design.size(), view_.in_use = UINT64_MAX >> (64 - lanes);
}

void ShortCoding::set_lane(std::size_t lane, std::span<const double> values, std::int32_t total, const Gauge& gauge,
                           Narrowing narrowing) {
  auto* const out = reinterpret_cast<std::uint8_t*>(&remainders_[lane * view_.blocks]);
  std::int32_t sum = 0;
  for (std::size_t at = 0; at < values.size(); ++at) {
    const double level = values[at] * narrowing.unit;
    const auto remainder = static_cast<std::int32_t>((level - rounded(level)) * kRemainderSteps + (kNoRemainder + 0.5));
    sum += remainder, out[at] = static_cast<std::uint8_t>(remainder);
  }
  const double coarse = narrowing.scores * (1 + kSlack);
  const double fine = coarse > 0 ? std::sqrt(gauge.observations()) * (0.5 / kRemainderSteps + kSlack) : 0;
  const double correction = -gauge.between(0) * narrowing.unit * narrowing.unit * (1 + kSlack);
  view_.fine[lane] = {cutoffs_of(gauge, {narrowing.unit, fine, 0}), fine, sum, correction, 0};
  const auto [above, below] = roots_of(gauge, {narrowing.unit, coarse, 0});
  slot_at(view_.total, lane) = static_cast<std::int16_t>(total);
  slot_at(view_.hit, lane) = as_grade(std::floor(grading_.most(above)));
  slot_at(view_.miss, lane) = as_grade(std::ceil(grading_.least(below)));
  const double usual = std::sqrt(gauge.total_squares() / gauge.observations() * gauge.occupied_groups());
  bounds_[lane] = grading_.bound(coarse, std::max(above, 2 * usual * narrowing.unit));
}

// Each lane's bar is on (strength - offset) * intercept, and so on a line in its grade. The steepest has full gain.
void ShortCoding::set_bars(const TileBatch<float>* batches) {
  std::vector<double> slopes;
  double lift = 0, bend = 0;
  for (std::size_t lane = 0; lane < bounds_.size(); ++lane) {
    const auto of = [&](const Lanes<float>& lanes) -> double { return lanes.lane[lane % kBatch]; };
    const TileBatch<float>& batch = batches[lane / kBatch];
    slopes.push_back(bounds_[lane].slope * of(batch.intercept));
    lift = std::max(lift, (bounds_[lane].intercept - of(batch.offset)) * of(batch.intercept));
    bend = std::max(bend, of(batch.slope) / of(batch.intercept));
  }
  const double stretch = (kTop - 1) / 0x1p15 / std::ranges::max(slopes);
  double ceiling = kTop;
  for (std::size_t lane = 0; lane < bounds_.size(); ++lane) {
    const double gain = std::ceil(slopes[lane] * stretch * 0x1p15);
    view_.fine[lane].rise = slopes[lane] / bounds_[lane].slope * stretch * (1 - 4 * kSlack);
    slot_at(view_.gain, lane) = as_grade(gain), ceiling = std::min(ceiling, gain - 1);
  }
  // A capped grade says nothing, and is never under the ceiling.
  view_.ceiling = static_cast<float>(ceiling), view_.bend = float_above(bend);
  view_.stretch = float_below(stretch * (1 - kSlack)), view_.lift = float_above(lift * stretch * (1 + kSlack) + 1);
}

}  // namespace oneway::permutation
