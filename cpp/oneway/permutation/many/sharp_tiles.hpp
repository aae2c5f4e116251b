// One thread's screen in double precision, for tiles that 16 bits leave in too much doubt.
#pragma once

#include "oneway/kernels/permutation/sharp_strip.hpp"
#include "oneway/permutation/many/responses.hpp"

namespace oneway::permutation {

class SharpTiles {
 public:
  // `capacity` is the most arrangements in one call.
  SharpTiles(const ScoredResponses& scored, std::size_t capacity);

  // Whether it is quicker, for that many lanes and arrangements, than `rechecks` exact strengths for each arrangement.
  static bool pays(const ScoredResponses& scored, std::size_t lanes, const Dealt& by_group, double rechecks);

  // Screens at most kSharpWidth responses without gaps, and adds their sure hits to `hits`.
  std::span<const Event<double>> screen(std::span<const std::size_t> columns, const Dealt& in_full,
                                        std::span<const double> bars, bool misses_matter, std::int64_t* hits);

 private:
  void set_lane(std::size_t lane, std::size_t column);

  const ScoredResponses& scored_;
  bool welch_;
  double fraction_;  // What rounding may take of each term of a group's sums.
  TileBatch<double> batch_{};
  std::vector<SharpRow> rows_;
  std::vector<GroupLanes<double>> sizes_;
  std::vector<Lanes<double>> sums_;
  std::vector<Event<double>> events_;
};

}  // namespace oneway::permutation
