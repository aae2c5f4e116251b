#include "oneway/permutation/many/study.hpp"

#include <cmath>
#include <numeric>
#include <stdexcept>

#include "oneway/isa.hpp"
#include "oneway/permutation/many/open_tile.hpp"
#include "oneway/permutation/screen.hpp"

namespace oneway::permutation {
namespace {

// One thread's pass over the tiles, from the lowest rank up.
//
// Under an arrangement, the response of rank r counts for every rank from r up to the first threshold that its merit
// misses. So it is enough to know `reach`, the first rank not yet counted, and only a merit that passes that rank's
// threshold needs a look. Most do not: it would have to be a new record.
class Pass {
 public:
  Pass(const ScoredResponses& scored, const Grading& grading, const Judge* complete, std::optional<Key> key,
       Forms forms, Worker& worker)
      : hits(scored.ranked.size()),
        steps(scored.ranked.size() + 1),
        arrangements(scored.design, key, forms, worker),
        scored_(scored),
        grading_(grading),
        open_(scored, complete, arrangements),
        sums_(2 * kTileBatches * scored.design.groups()),
        ranks_(forms.slots ? scored.design.size() : 0),
        short_sums_(forms.short_tiles ? kKept * scored.design.groups() : 0),
        short_rows_(forms.short_tiles ? scored.design.size() + arrangements.pairs().bundles : 0),
        events_(2 * Arrangements::capacity(scored.design) * kTileWidth),
        can_screen_gaps_(std::ranges::all_of(scored.design.strata, [](auto& s) { return s.size() <= UINT16_MAX; })) {}

  void deal(std::size_t count, std::span<double> largest) {
    arrangements.deal(count);
    largest_ = largest;
    std::ranges::fill(largest, -INFINITY);
    reach_.assign(count, 0);
    bars_.assign(count, 0);
  }

  void run(const CodedTile& coded, std::size_t first_rank) {
    const Tile tile = open_.open(coded);
    const Dealt dealt = tile.present ? arrangements.by_slot() : arrangements.by_group();
    if (tile.present && !can_screen_gaps_) return run_unscreened(coded, first_rank, dealt.count);
    const float least = largest_.empty() ? as_bar(scored_.thresholds[first_rank]) : 0;
    for (float& bar : bars_) bar = std::max(bar, least);
    const TileScratch scratch{sums_.data(), sums_.data() + sums_.size() / 2, ranks_.data()};
    const ShortBatch batch{arrangements.labels(), grading_.groups.data(), arrangements.pairs(), short_sums_.data(),
                           short_rows_.data()};
    const bool misses_matter = !largest_.empty();
    Lanes<std::int32_t> sure[kTileBatches] = {};
    const std::size_t count = dispatch([&]<Isa isa> {
      return coded.short_coding
                 ? screen_short_tile<isa>(coded.short_coding->view(), dealt, batch, bars_.data(), misses_matter, sure,
                                          events_.data())
                 : screen_tile<isa>(tile, dealt, bars_.data(), misses_matter, scratch, sure, events_.data());
    });
    for (std::size_t lane = 0; lane < coded.columns.size(); ++lane) {
      hits[first_rank + lane] += sure[lane / kBatch].lane[lane % kBatch];
    }
    for (const Event& event : std::span(events_).first(count)) settle(coded, first_rank, event);
  }

  // By rank: the raw counts, and the rise of the step-down count over that of the rank below.
  std::vector<std::int64_t> hits, steps;
  Arrangements arrangements;

 private:
  static float as_bar(double merit) { return float_below(std::clamp(merit, 0.0, 1e20)); }

  void run_unscreened(const CodedTile& coded, std::size_t first_rank, std::size_t count) {
    for (std::uint16_t arrangement = 0; arrangement < count; ++arrangement) {
      for (std::uint8_t lane = 0; lane < coded.columns.size(); ++lane) {
        settle(coded, first_rank, {arrangement, lane, true, true, 0, INFINITY});
      }
    }
  }

  void settle(const CodedTile& coded, std::size_t first_rank, const Event& event) {
    const std::size_t rank = first_rank + event.lane;
    std::optional<double> known;
    const auto strength = [&] { return known ? *known : known.emplace(open_.strength(event.lane, event.arrangement)); };
    if (event.doubtful) hits[rank] += open_.reaches(event.lane, strength());
    // The bar may have risen since the screen saw it.
    if (!event.high_enough || coded.is_under(event.lane, event.high, bars_[event.arrangement])) return;

    const Gauge& gauge = open_.gauge(event.lane);
    const std::vector<double>& thresholds = scored_.thresholds;
    const double most = merit(gauge, gauge.at_most(event.high / coded.units[event.lane]));
    std::size_t& reach = reach_[event.arrangement];
    if (const std::size_t from = std::max(reach, rank); from < thresholds.size() && most >= thresholds[from]) {
      const auto missed_by = [&](double value) -> std::size_t {
        return std::upper_bound(thresholds.begin() + from, thresholds.end(), value) - thresholds.begin();
      };
      std::size_t to = missed_by(event.low > 0 ? merit(gauge, event.low / coded.units[event.lane]) : -INFINITY);
      if (to < thresholds.size() && most >= thresholds[to]) to = missed_by(merit(gauge, gauge.at_most(strength())));
      ++steps[from], --steps[to], reach = to;
    }
    double bar = reach < thresholds.size() ? thresholds[reach] : INFINITY;
    if (!largest_.empty()) {
      double& largest = largest_[event.arrangement];
      if (most > largest) largest = std::max(largest, merit(gauge, strength()));
      bar = std::min(bar, largest);
    }
    bars_[event.arrangement] = as_bar(bar);
  }

  const ScoredResponses& scored_;
  const Grading& grading_;
  OpenTile open_;
  std::vector<Lanes<float>> sums_;
  std::vector<Row> ranks_, short_sums_, short_rows_;
  std::vector<Event> events_;
  bool can_screen_gaps_;  // The kernel counts ranks in 16 bits.
  // By arrangement of the batch.
  std::vector<std::size_t> reach_;
  std::vector<float> bars_;
  std::span<double> largest_;
};

}  // namespace

Study::Study(Responses values, Design design, Statistic statistic, const Control& control)
    : scored_(values, std::move(design), statistic, control),
      grading_(scored_.design),
      tiles_((scored_.ranked.size() + kTileWidth - 1) / kTileWidth) {
  const std::size_t piece = 1 + (1 << 8) / scored_.design.size();
  for_each_piece(tiles_.size(), piece, control, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      tiles_[i] = std::make_unique<CodedTile>(scored_, grading_, i * kTileWidth);
    }
  });
  const auto whole =
      std::ranges::find_if(scored_.ranked, [&](std::size_t column) { return !scored_.has_gaps(column); });
  if (whole != scored_.ranked.end()) complete_ = scored_.problem(*whole).judge;
}

std::uint64_t Study::draws_per_block() const {
  return std::max<std::size_t>(Arrangements::capacity(scored_.design), 8);
}

StudyCounts Study::count(std::optional<Key> key, Share share, std::span<double> largest, const Control& control) const {
  Forms forms;
  for (const auto& tile : tiles_)
    forms.slots |= !tile->present_rows.empty(), forms.short_tiles += bool(tile->short_coding);
  if (forms.slots && !key)
    throw std::invalid_argument("responses with gaps have no arrangements in common to enumerate");
  const std::size_t ranks = scored_.ranked.size(), capacity = Arrangements::capacity(scored_.design);
  std::vector<std::int64_t> hits(ranks), steps(ranks);
  std::ranges::fill(largest, std::nan(""));
  run_blocks(share.first_block, ranks ? share.last_block : share.first_block, control, [&](Worker& worker) {
    Pass pass(scored_, grading_, complete_ ? &*complete_ : nullptr, key, forms, worker);
    while (const auto block = worker.next()) {
      pass.arrangements.start(share, *block);
      for (std::uint64_t at = share.offset(*block), end = share.offset(*block + 1); at < end; at += capacity) {
        const std::size_t count = std::min<std::uint64_t>(capacity, end - at);
        pass.deal(count, largest.empty() ? largest : largest.subspan(at, count));
        for (std::size_t i = 0; i < tiles_.size(); ++i) worker.checkpoint(), pass.run(*tiles_[i], i * kTileWidth);
      }
    }
    const auto lock = worker.exclusive();
    for (std::size_t rank = 0; rank < ranks; ++rank) hits[rank] += pass.hits[rank], steps[rank] += pass.steps[rank];
  });
  std::partial_sum(steps.begin(), steps.end(), steps.begin());

  const std::vector<std::int64_t> all(scored_.responses.size(), static_cast<std::int64_t>(share.size()));
  StudyCounts counts{all, all};
  for (std::size_t rank = 0; rank < ranks; ++rank) {
    counts.raw[scored_.ranked[rank]] = hits[rank], counts.step_down[scored_.ranked[rank]] = steps[rank];
  }
  return counts;
}

std::vector<std::size_t> Study::dealt_rows(Key key, Share share) const {
  std::vector<std::size_t> rows;
  run_blocks(share.first_block, share.last_block, {}, [&](Worker& worker) {
    Arrangements arrangements(scored_.design, key, {.slots = true}, worker);
    while (const auto block = worker.next()) {
      arrangements.start(share, *block);
      for (std::uint64_t left = share.draws_in(*block); left > 0; --left) {
        arrangements.deal(1);
        const Dealt dealt = arrangements.by_slot();
        for (const std::uint32_t at : std::span(dealt.positions, dealt.stride)) rows.push_back(scored_.design.rows[at]);
      }
    }
  });
  return rows;
}

}  // namespace oneway::permutation
