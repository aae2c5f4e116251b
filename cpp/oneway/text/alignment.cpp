#include "oneway/text/alignment.hpp"

#include <algorithm>

namespace oneway::text {
namespace {

constexpr std::size_t kTabStop = 8;

// Appends the record's cells to `placed`, with an empty one for each gap.
void place(Record& row, const Span* cells, std::string_view piece, std::span<const std::size_t> edges,
           std::vector<Span>& placed) {
  const std::size_t first = placed.size();
  const Record found = row;
  std::size_t position = 0, at = piece.substr(0, cells[0].begin).find_last_of("\r\n") + 1;
  for (std::int32_t i = 0; i < found.width; ++i) {
    const bool is_quoted = cells[i].begin > at && piece[cells[i].begin - 1] == '"';
    for (; at < cells[i].begin - is_quoted; ++at) {
      position += piece[at] == '\t' ? kTabStop - position % kTabStop : (piece[at] & 0xc0) != 0x80;
    }
    const auto column = std::upper_bound(edges.begin(), edges.end(), position) - edges.begin();
    placed.resize(std::max(placed.size(), first + static_cast<std::size_t>(column)), Span{0, 0});
    placed.push_back(cells[i]);
    row.width = static_cast<std::int32_t>(placed.size() - first);
    if (i < found.filled) row.filled = row.width;
  }
}

}  // namespace

void align(Records& records, std::string_view piece, std::span<const std::size_t> edges) {
  const auto is_short = [&](const Record& row) { return row.width <= std::ssize(edges); };
  if (std::none_of(records.rows.begin(), records.rows.end(), is_short)) return;
  std::vector<Span> placed;
  for (Record& row : records.rows) {
    const Span* const cells = &records.cells.at(row.first);
    row.first = static_cast<std::int32_t>(placed.size());
    if (is_short(row)) {
      place(row, cells, piece, edges, placed);
      records.note(row);
    } else {
      placed.insert(placed.end(), cells, cells + row.width);
    }
  }
  records.cells = Room<Span>(placed.size());
  records.cells.end_at(std::copy(placed.begin(), placed.end(), records.cells.begin()));
}

}  // namespace oneway::text
