#include "oneway/permutation/many/pass.hpp"

#include <cmath>

#include "oneway/isa.hpp"
#include "oneway/permutation/screen.hpp"

namespace oneway::permutation {
namespace {

// Arrangements enough to tell how often a tile's screen is in doubt.
constexpr std::uint16_t kTrial[] = {0, 1, 2, 3, 4, 5, 6, 7};

Dealt trial_of(Dealt dealt) {
  dealt.count = std::min(dealt.count, std::size(kTrial));
  return dealt;
}

template <class Real>
double doubts_in(std::span<const Event<Real>> events) {
  return std::ranges::count_if(events, &Event<Real>::doubtful);
}

double as_bar(double merit) { return std::clamp(merit, 0.0, 1e20); }

}  // namespace

Pass::Pass(const ScoredResponses& scored, const Grading& grading, const Judge* complete, std::optional<Key> key,
           Forms forms, Worker& worker)
    : hits(scored.ranked.size()),
      steps(scored.ranked.size() + 1),
      arrangements(scored.design, key, forms, worker),
      scored_(scored),
      grading_(grading),
      open_(scored, complete, arrangements),
      is_sharp_(scored.ranked.size() / kTileWidth + 1),
      sums_(2 * kTileBatches * scored.design.groups()),
      ranks_(forms.slots ? scored.design.size() : 0),
      short_sums_(forms.short_tiles ? kKept * scored.design.groups() : 0),
      short_rows_(forms.short_tiles ? scored.design.size() + arrangements.pairs().bundles : 0),
      events_(2 * Arrangements::capacity(scored.design) * kTileWidth),
      can_screen_gaps_(std::ranges::all_of(scored.design.strata, [](auto& s) { return s.size() <= UINT16_MAX; })) {}

void Pass::deal(std::size_t count, std::span<double> largest) {
  arrangements.deal(count);
  largest_ = largest;
  std::ranges::fill(largest, -INFINITY);
  reach_.assign(count, 0);
  bars_.assign(count, 0);
}

void Pass::run(const CodedTile& coded, std::size_t first_rank) {
  const Tile tile = open_.open(coded);
  if (tile.present && !can_screen_gaps_) return run_unscreened(coded, first_rank);
  std::optional<bool>& is_sharp = is_sharp_[first_rank / kTileWidth];
  if (!is_sharp.has_value()) is_sharp = !tile.present && needs_sharp(coded, tile);
  if (*is_sharp) return run_sharp(coded, first_rank);
  const float least = largest_.empty() ? float_below(as_bar(scored_.thresholds[first_rank])) : 0;
  for (float& bar : bars_) bar = std::max(bar, least);
  Lanes<std::int32_t> sure[kTileBatches] = {};
  const Dealt dealt = tile.present ? arrangements.by_slot() : arrangements.by_group();
  const auto events = screen(coded, tile, dealt, arrangements.pairs(), sure);
  for (std::size_t lane = 0; lane < coded.columns.size(); ++lane) {
    hits[first_rank + lane] += sure[lane / kBatch].lane[lane % kBatch];
  }
  for (const auto& [arrangement, lane, doubtful, was_high, low, high] : events) {
    // The bar may have risen since the screen saw it.
    const bool is_high = was_high && !coded.is_under(lane, high, bars_[arrangement]);
    if (!doubtful && !is_high) continue;
    settle(first_rank, {arrangement, lane, doubtful, is_high, low / coded.units[lane], high / coded.units[lane]});
  }
}

std::span<const Event<float>> Pass::screen(const CodedTile& coded, const Tile& tile, const Dealt& dealt, Pairs pairs,
                                           Lanes<std::int32_t>* sure) {
  const TileScratch scratch{sums_.data(), sums_.data() + sums_.size() / 2, ranks_.data()};
  const ShortBatch batch{arrangements.labels(), grading_.groups.data(), pairs,
                         short_sums_.data(),    short_rows_.data(),     &second_screens_};
  const bool misses_matter = !largest_.empty();
  return std::span(events_).first(dispatch([&]<Isa isa> {
    return coded.short_coding
               ? screen_short_tile<isa>(coded.short_coding->view(), dealt, batch, bars_.data(), misses_matter, sure,
                                        events_.data())
               : screen_tile<isa>(tile, dealt, bars_.data(), misses_matter, scratch, sure, events_.data());
  }));
}

// The choice moves no count, so each thread may make its own.
bool Pass::needs_sharp(const CodedTile& coded, const Tile& tile) {
  const Dealt dealt = arrangements.by_group(), trial = trial_of(dealt);
  const auto pays = [&](double rechecks) {
    return SharpTiles::pays(scored_, coded.columns.size(), dealt, rechecks / trial.count);
  };
  Lanes<std::int32_t> sure[kTileBatches] = {};
  second_screens_ = 0;
  const double doubts = doubts_in(screen(coded, tile, trial, {0, 0, 1, kTrial, nullptr, nullptr}, sure));
  // A second screen costs about a third of an exact strength.
  const double rechecks = doubts + second_screens_ / 3.0;
  if (!pays(rechecks)) return false;

  // True ties stay in doubt at any precision.
  if (!sharp_) sharp_.emplace(scored_, Arrangements::capacity(scored_.design));
  const auto some = coded.columns.first(std::min(kSharpWidth, coded.columns.size()));
  const double bars[std::size(kTrial)] = {};
  std::int64_t some_sure[kSharpWidth] = {};
  const double ties = doubts_in(sharp_->screen(some, trial_of(arrangements.in_full()), bars, false, some_sure));
  return pays(rechecks - ties * coded.columns.size() / some.size());
}

void Pass::run_sharp(const CodedTile& coded, std::size_t first_rank) {
  std::vector<double> bars(reach_.size());
  for (std::size_t first = 0; first < coded.columns.size(); first += kSharpWidth) {
    for (std::size_t i = 0; i < bars.size(); ++i) bars[i] = bar(i, first_rank + first);
    const auto columns = coded.columns.subspan(first, std::min(kSharpWidth, coded.columns.size() - first));
    for (Event<double> event :
         sharp_->screen(columns, arrangements.in_full(), bars, !largest_.empty(), &hits[first_rank + first])) {
      event.lane += first;
      settle(first_rank, event);
    }
  }
}

void Pass::run_unscreened(const CodedTile& coded, std::size_t first_rank) {
  for (std::uint16_t arrangement = 0; arrangement < reach_.size(); ++arrangement) {
    for (std::uint8_t lane = 0; lane < coded.columns.size(); ++lane) {
      settle(first_rank, {arrangement, lane, true, true, 0, INFINITY});
    }
  }
}

void Pass::settle(std::size_t first_rank, const Event<double>& event) {
  const std::size_t rank = first_rank + event.lane;
  std::optional<double> known;
  const auto strength = [&] { return known ? *known : known.emplace(open_.strength(event.lane, event.arrangement)); };
  if (event.doubtful) hits[rank] += open_.reaches(event.lane, strength());
  if (!event.high_enough) return;

  const Gauge& gauge = open_.gauge(event.lane);
  const std::vector<double>& thresholds = scored_.thresholds;
  const double most = merit(gauge, gauge.at_most(event.high));
  std::size_t& reach = reach_[event.arrangement];
  if (const std::size_t from = std::max(reach, rank); from < thresholds.size() && most >= thresholds[from]) {
    const auto missed_by = [&](double value) -> std::size_t {
      return std::upper_bound(thresholds.begin() + from, thresholds.end(), value) - thresholds.begin();
    };
    std::size_t to = missed_by(event.low > 0 ? merit(gauge, event.low) : -INFINITY);
    if (to < thresholds.size() && most >= thresholds[to]) to = missed_by(merit(gauge, gauge.at_most(strength())));
    ++steps[from], --steps[to], reach = to;
  }
  if (!largest_.empty()) {
    double& largest = largest_[event.arrangement];
    if (most > largest) largest = std::max(largest, merit(gauge, strength()));
  }
  bars_[event.arrangement] = float_below(bar(event.arrangement, rank));
}

double Pass::bar(std::size_t arrangement, std::size_t rank) const {
  const std::size_t from = std::max(reach_[arrangement], rank);
  const double threshold = from < scored_.thresholds.size() ? scored_.thresholds[from] : INFINITY;
  return as_bar(largest_.empty() ? threshold : std::min(threshold, largest_[arrangement]));
}

}  // namespace oneway::permutation
