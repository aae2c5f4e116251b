#include "oneway/permutation/many/study.hpp"

#include <cmath>
#include <numeric>
#include <stdexcept>

#include "oneway/permutation/many/pass.hpp"

namespace oneway::permutation {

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
