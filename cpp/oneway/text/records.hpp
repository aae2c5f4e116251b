// Delimited UTF-8 text as records of cells.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace oneway::text {

struct Dialect {
  // A space stands for any run of spaces and tabs that is at least `gap` wide.
  char delimiter = ',';
  std::size_t gap = 1;
  // Where each column but the first starts in a table aligned by spaces. They place the cells of a row with gaps.
  std::vector<std::size_t> edges;
  bool has_comments = true;
};

struct Limits {
  std::size_t cell_bytes, columns;
};

enum class Fault { none, open_quote, long_cell, many_columns };

struct Span {
  std::uint32_t begin, end;
};

// Blank records are left out. Cells keep their outer spaces and lose their quotes.
struct Records {
  std::string text;
  std::vector<Span> cells;
  // By record: its first cell, its number of cells with and without the blank ones at its end, and its line.
  std::vector<std::int64_t> first, width, filled, line;
  std::vector<std::uint8_t> is_comment;
  // Where the next piece must start. After a fault this is the record at fault.
  std::size_t consumed = 0;
  std::int64_t next_line = 0;
  Fault fault = Fault::none;

  // A negative index stands for a cell that its row does not have, which is empty.
  std::string_view cell(std::int64_t index) const {
    if (index < 0) return {};
    const Span span = cells.at(static_cast<std::size_t>(index));
    return {text.data() + span.begin, span.end - span.begin};
  }

  // Writes the cells' indexes, rows by columns, with -1 where a row is too short.
  void cells_at(std::span<const std::int64_t> rows, std::span<const std::int64_t> columns, std::int64_t* out) const;
};

// Splits whole records, up to `most` besides comments, off a piece of text that starts on `line`. Unless the piece
// `is_last`, its unfinished end is left for the next one.
Records split(std::string_view piece, const Dialect& dialect, Limits limits, std::int64_t line, bool is_last,
              std::size_t most);

// Without outer spaces, tabs and no-break spaces.
std::string_view trimmed(std::string_view cell);

}  // namespace oneway::text
