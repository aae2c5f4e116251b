#include "oneway/permutation/many/sharp_tiles.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "oneway/isa.hpp"
#include "oneway/permutation/many/tiles.hpp"

namespace oneway::permutation {
namespace {

// A score from the bulk, which outliers may have left far from the mean.
std::int64_t usual_score(std::span<const std::int64_t> scores) {
  std::array<std::int64_t, 7> some;
  for (std::size_t i = 0; i < some.size(); ++i) some[i] = scores[i * scores.size() / some.size()];
  std::ranges::sort(some);
  return some[some.size() / 2];
}

}  // namespace

SharpTiles::SharpTiles(const ScoredResponses& scored, std::size_t capacity)
    : scored_(scored),
      welch_(scored.statistic == Statistic::welch),
      rows_(scored.design.size()),
      sizes_(scored.design.groups()),
      sums_(2 * sizes_.size()),
      events_(capacity * kSharpWidth) {
  for (std::size_t lane = 0; lane < kSharpWidth; ++lane) set_sizes(sizes_.data(), lane, scored.design.sizes);
  // The bounds must also hold the judge's own value of Welch's statistic, whose rounding grows as k^2.
  const double largest = std::ranges::max(scored.design.sizes), k = sizes_.size();
  fraction_ = (largest / 2 + 8 + (welch_ ? k * k : 0)) * 1.01 * kRounding<double>;
}

// In cycles.
bool SharpTiles::pays(const ScoredResponses& scored, std::size_t lanes, const Dealt& by_group, double rechecks) {
  const double n = scored.design.size(), k = by_group.groups, strips = (lanes + kSharpWidth - 1) / kSharpWidth;
  const double recheck = 2 * by_group.stride + 20 * k + 200, laying = 3 * n * lanes / by_group.count;
  return rechecks * recheck > 2.5 * strips * (n + 10 * k) + laying;
}

void SharpTiles::set_lane(std::size_t lane, std::size_t column) {
  const Response& response = scored_.responses[column];
  const std::span<const std::int64_t> scores = scored_.scores(column);
  // Welch's statistic is the same about any origin, and its variances cancel least about this one.
  const std::int64_t origin = welch_ ? usual_score(scores) : 0;
  for (std::size_t at = 0; at < scores.size(); ++at) rows_[at].lane[lane] = static_cast<double>(scores[at] - origin);
  const Narrowing narrowing = welch_ ? Narrowing{1, 0, 0, fraction_}
                                     : Narrowing{1, fraction_ * std::sqrt(static_cast<double>(response.squares)), 0};
  set_screen(batch_.screen, lane, response.gauge, sizes_.size(), narrowing);
  set_bar(batch_, lane, response.gauge, 1);
}

std::span<const Event<double>> SharpTiles::screen(std::span<const std::size_t> columns, const Dealt& in_full,
                                                  std::span<const double> bars, bool misses_matter,
                                                  std::int64_t* hits) {
  for (std::size_t lane = 0; lane < columns.size(); ++lane) set_lane(lane, columns[lane]);
  const SharpStrip strip{rows_.data(),  &batch_,
                         sizes_.data(), UINT64_MAX >> (64 - columns.size()),
                         sums_.data(),  welch_ ? &sums_[sizes_.size()] : nullptr};
  Lanes<std::int64_t> sure{};
  const std::size_t count = dispatch([&]<Isa isa> {
    return screen_sharp_strip<isa>(strip, in_full, bars.data(), misses_matter, sure, events_.data());
  });
  for (std::size_t lane = 0; lane < columns.size(); ++lane) hits[lane] += sure.lane[lane];
  return std::span(events_).first(count);
}

}  // namespace oneway::permutation
