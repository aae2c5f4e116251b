// Responses in 16 bits, a tile at a time in order of rank.
#pragma once

#include "oneway/permutation/many/short_tiles.hpp"

namespace oneway::permutation {

// Solves each statistic's formula for the strength, with every rounding in the statistic's favour. `units` is a
// screened strength over the true one.
template <class Real>
void set_bar(TileBatch<Real>& batch, std::size_t lane, const Gauge& gauge, double units);

struct CodedTile {
  CodedTile(const ScoredResponses& scored, const Grading& grading, std::size_t first_rank);

  // Whether a lane's statistic is surely below `bar`, if its screened strength is at most `strength`.
  bool is_under(std::size_t lane, float strength, float bar) const;

  std::span<const std::size_t> columns;
  std::vector<Row> score_rows, square_rows, present_rows;
  Plane scores{}, squares{};
  TileBatch<float> batches[kTileBatches] = {};
  std::vector<SquareCoding> square_codings;
  std::unique_ptr<ShortCoding> short_coding;  // Null if the tile is not for the faster screen.
  // By lane: a screened strength over the true one.
  double units[kTileWidth] = {};

 private:
  void code_long(std::size_t lane, std::span<double> values, std::span<const std::int64_t> exact, const Gauge& gauge,
                 std::size_t groups);
  void code_short(std::size_t lane, std::span<const double> values, const Gauge& gauge, const Grading& grading);
};

}  // namespace oneway::permutation
