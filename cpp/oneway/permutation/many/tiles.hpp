// Responses in 16 bits, a tile at a time in order of rank.
#pragma once

#include "oneway/kernels/permutation/tile.hpp"
#include "oneway/permutation/many/responses.hpp"

namespace oneway::permutation {

// The level of one response in a row.
inline std::int16_t& slot_of(Row& row, std::size_t lane) {
  return row.batch[lane / kBatch].lane[lane % (kBatch / 2) * 2 + lane % kBatch / (kBatch / 2)];
}

struct CodedTile {
  CodedTile(const ScoredResponses& scored, std::size_t first_rank);

  std::span<const std::size_t> columns;
  std::vector<Row> score_rows, square_rows, present_rows;
  Plane scores{}, squares{};
  TileBatch batches[kTileBatches] = {};
  // By lane: a screened strength over the true one.
  double units[kTileWidth] = {};
};

}  // namespace oneway::permutation
