// One thread's hold on the tile that it is working on: what the kernel needs of it, and its exact arithmetic.
#pragma once

#include <array>
#include <optional>

#include "oneway/permutation/many/arrangements.hpp"
#include "oneway/permutation/many/tiles.hpp"

namespace oneway::permutation {

class OpenTile {
 public:
  // `complete` judges any response that has no gaps; it may be null if there is none.
  OpenTile(const ScoredResponses& scored, const Judge* complete, const Arrangements& arrangements);

  Tile open(const CodedTile& tile);

  const Gauge& gauge(std::size_t lane) const { return response(lane).gauge; }

  // The exact strength of a lane under an arrangement of the batch.
  double strength(std::size_t lane, std::size_t arrangement);

  // Whether the strength last found reaches the observed one.
  bool reaches(std::size_t lane, double strength);

 private:
  const Response& response(std::size_t lane) const { return scored_.responses[tile_->columns[lane]]; }
  const Problem& problem(std::size_t lane);
  void lay_windows();

  const ScoredResponses& scored_;
  const Judge* complete_;
  const Arrangements& arrangements_;
  const CodedTile* tile_ = nullptr;
  Totals totals_;
  std::vector<GroupLanes<float>> full_sizes_, own_sizes_;
  std::vector<Window> windows_;
  std::array<const std::int64_t*, kTileWidth> exact_;
  // Made when first needed: most rechecks need only a Gauge.
  std::array<std::optional<Problem>, kTileWidth> problems_;
};

}  // namespace oneway::permutation
