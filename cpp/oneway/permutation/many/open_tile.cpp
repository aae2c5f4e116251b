#include "oneway/permutation/many/open_tile.hpp"

#include <cstring>

#include "oneway/permutation/many/levels.hpp"

namespace oneway::permutation {
namespace {

// The exact scores of a longer tile would not stay in the second-level cache.
constexpr std::size_t kMostPrefetched = 1024;

template <bool kSquares>
void total_groups(const Response& response, const std::int64_t* scores, const Dealt& dealt, std::size_t arrangement,
                  Totals& totals) {
  const std::uint32_t* members = dealt.positions + arrangement * dealt.stride;
  std::int64_t rest = response.sum;
  Int128 rest_squares = response.squares;
  for (std::size_t j = 0; j < dealt.groups; ++j) {
    if (j == dealt.rest) continue;
    std::int64_t sum = 0;
    Int128 squares = 0;
    const auto add = [&](std::uint32_t position) {
      sum += scores[position];
      if constexpr (kSquares) squares += Int128{scores[position]} * scores[position];
    };
    // Loads are the bottleneck, so one load brings two positions.
    std::int64_t left = dealt.sizes[j];
#pragma GCC unroll 2
    for (std::uint64_t both; left >= 2; left -= 2, members += 2) {
      std::memcpy(&both, members, sizeof both);
      add(static_cast<std::uint32_t>(both)), add(static_cast<std::uint32_t>(both >> 32));
    }
    if (left > 0) add(*members++);
    rest -= totals.sums[j] = sum;
    if constexpr (kSquares) rest_squares -= totals.squares[j] = squares;
  }
  totals.sums[dealt.rest] = rest;
  if constexpr (kSquares) totals.squares[dealt.rest] = rest_squares;
}

}  // namespace

OpenTile::OpenTile(const ScoredResponses& scored, const Judge* complete, const Arrangements& arrangements)
    : scored_(scored),
      complete_(complete),
      arrangements_(arrangements),
      totals_(scored.design.groups(), scored.statistic == Statistic::welch),
      full_sizes_(scored.design.groups()) {
  for (std::size_t lane = 0; lane < kBatch; ++lane) set_sizes(full_sizes_.data(), lane, scored.design.sizes);
}

Tile OpenTile::open(const CodedTile& tile) {
  if (tile_ != &tile) {
    tile_ = &tile;
    for (auto& problem : problems_) problem.reset();
    for (std::size_t lane = 0; lane < tile.columns.size(); ++lane) {
      exact_[lane] = scored_.scores(tile.columns[lane]).data();
    }
    if (!tile.present_rows.empty()) lay_windows();
  }
  const bool gaps = !tile.present_rows.empty();
  Tile view{tile.scores,
            tile.squares,
            gaps ? tile.present_rows.data() : nullptr,
            tile.batches,
            tile.square_codings.data(),
            {},
            windows_.data(),
            windows_.size(),
            UINT64_MAX >> (64 - tile.columns.size()),
            {}};
  if (scored_.design.size() <= kMostPrefetched)
    view.exact = {exact_.data(), tile.columns.size(), scored_.scores(0).size_bytes()};
  for (std::size_t batch = 0; batch < kTileBatches; ++batch) {
    view.group_lanes[batch] = gaps ? &own_sizes_[batch * full_sizes_.size()] : full_sizes_.data();
  }
  return view;
}

void OpenTile::lay_windows() {
  const Design& design = scored_.design;
  const std::size_t k = design.groups();
  windows_.clear();
  for (const Stratum& stratum : design.strata) {
    for (const Cell& cell : stratum.cells) windows_.push_back({std::uint32_t(cell.group), UINT32_MAX, 0, {}, {}});
  }
  own_sizes_.resize(kTileBatches * k);
  std::vector<std::int64_t> sizes(k);
  for (std::size_t lane = 0; lane < tile_->columns.size(); ++lane) {
    const std::span<const std::int64_t> scores = scored_.scores(tile_->columns[lane]);
    const auto missing_in = [&](const auto& part) -> std::size_t {
      return std::ranges::count(scores.subspan(part.begin, part.size()), kMissing);
    };
    std::ranges::fill(sizes, 0);
    Window* window = windows_.data();
    std::size_t rank = 0;
    for (const Stratum& stratum : design.strata) {
      // A value's slot lies after its rank's by at most the number of values missing.
      const std::size_t missing = missing_in(stratum);
      std::size_t slot = stratum.begin;
      for (const Cell& cell : stratum.cells) {
        const std::size_t size = cell.size() - missing_in(cell);
        slot_of(window->first, lane) = static_cast<std::int16_t>(rank);
        slot_of(window->size, lane) = static_cast<std::int16_t>(size);
        window->begin = std::min(window->begin, static_cast<std::uint32_t>(slot));
        window->end = std::max(window->end, static_cast<std::uint32_t>(slot + size + missing));
        rank += size, slot += size, sizes[cell.group] += size, ++window;
      }
    }
    set_sizes(&own_sizes_[lane / kBatch * k], lane % kBatch, sizes);
  }
  std::ranges::stable_sort(windows_, {}, &Window::group);
}

const Problem& OpenTile::problem(std::size_t lane) {
  if (!problems_[lane]) problems_[lane].emplace(scored_.problem(tile_->columns[lane]));
  return *problems_[lane];
}

double OpenTile::strength(std::size_t lane, std::size_t arrangement) {
  const std::int64_t* const scores = exact_[lane];
  if (gauge(lane).observations() == scored_.design.size()) {
    const auto total = totals_.squares.empty() ? total_groups<false> : total_groups<true>;
    total(response(lane), scores, arrangements_.by_group(), arrangement, totals_);
    return complete_->strength(totals_);
  }
  // A uniform order of all the positions is a uniform order of those that have values.
  const Problem& own = problem(lane);
  const Dealt dealt = arrangements_.by_slot();
  const Code* label = own.design.labels.data();
  totals_.clear();
  for (const std::uint32_t position : std::span(dealt.positions + arrangement * dealt.stride, dealt.stride)) {
    if (scores[position] != kMissing) totals_.add(*label++, scores[position]);
  }
  return own.judge.strength(totals_);
}

bool OpenTile::reaches(std::size_t lane, double strength) {
  const Gauge& gauge = response(lane).gauge;
  if (strength > gauge.surely_above() || strength < gauge.surely_below()) return strength > gauge.surely_above();
  return problem(lane).judge.reaches(totals_, strength);
}

}  // namespace oneway::permutation
