// One thread's pass over the tiles, from the lowest rank up.
//
// Under an arrangement, the response of rank r counts for every rank from r up to the first threshold that its merit
// misses. So it is enough to know `reach`, the first rank not yet counted, and only a merit that passes that rank's
// threshold needs a look. Most do not: it would have to be a new record.
#pragma once

#include "oneway/permutation/many/open_tile.hpp"
#include "oneway/permutation/many/sharp_tiles.hpp"

namespace oneway::permutation {

class Pass {
 public:
  Pass(const ScoredResponses& scored, const Grading& grading, const Judge* complete, std::optional<Key> key,
       Forms forms, Worker& worker);

  // Starts a batch. `largest`, unless empty, gets each arrangement's largest statistic.
  void deal(std::size_t count, std::span<double> largest);

  void run(const CodedTile& coded, std::size_t first_rank);

  // By rank: the raw counts, and the rise of the step-down count over that of the rank below.
  std::vector<std::int64_t> hits, steps;
  Arrangements arrangements;

 private:
  std::span<const Event<float>> screen(const CodedTile& coded, const Tile& tile, const Dealt& dealt, Pairs pairs,
                                       Lanes<std::int32_t>* sure);
  bool needs_sharp(const CodedTile& coded, const Tile& tile);
  void run_sharp(const CodedTile& coded, std::size_t first_rank);
  void run_unscreened(const CodedTile& coded, std::size_t first_rank);

  // The event's bounds are those of the true strength.
  void settle(std::size_t first_rank, const Event<double>& event);

  // The least merit, at this rank or above, that changes anything for an arrangement.
  double bar(std::size_t arrangement, std::size_t rank) const;

  const ScoredResponses& scored_;
  const Grading& grading_;
  OpenTile open_;
  std::optional<SharpTiles> sharp_;
  std::vector<std::optional<bool>> is_sharp_;  // By tile, once tried.
  std::vector<Lanes<float>> sums_;
  std::vector<Row> ranks_, short_sums_, short_rows_;
  std::vector<Event<float>> events_;
  std::size_t second_screens_ = 0;
  bool can_screen_gaps_;  // The kernel counts ranks in 16 bits.
  // By arrangement of the batch.
  std::vector<std::size_t> reach_;
  std::vector<float> bars_;
  std::span<double> largest_;
};

}  // namespace oneway::permutation
