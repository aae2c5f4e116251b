// Delimited UTF-8 text as records of cells.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>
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

struct Record {
  std::int64_t line;
  // Its first cell, and its number of cells with and without the blank ones at its end.
  std::int32_t first, width, filled;
  bool is_comment;

  std::int64_t cell_at(std::int64_t column) const { return column < width ? first + column : -1; }
};

// An array that is allocated for the worst case and left untouched, so that it is filled with no check of its size.
template <class T>
class Room {
 public:
  explicit Room(std::size_t capacity = 0) : items_(new T[capacity]) {}

  T* begin() const { return items_.get(); }
  T* end() const { return begin() + size_; }
  std::size_t size() const { return size_; }
  void end_at(const T* end) { size_ = static_cast<std::size_t>(end - begin()); }

  const T& at(std::int64_t index) const {
    if (static_cast<std::size_t>(index) >= size_) throw std::out_of_range("no such cell or record");
    return begin()[index];
  }

 private:
  std::unique_ptr<T[]> items_;
  std::size_t size_ = 0;
};

// Blank records are left out. Cells keep their outer spaces and lose their quotes.
struct Records {
  std::string text;
  Room<Span> cells;
  Room<Record> rows;
  // Bounds on the records, which spare a regular table any check of each.
  bool has_comments = false;
  std::int32_t least_width = INT32_MAX, most_filled = 0;
  // Where the next piece must start. After a fault this is the record at fault.
  std::size_t consumed = 0;
  std::int64_t next_line = 0;
  Fault fault = Fault::none;

  void note(Record row) {
    if (row.is_comment) [[unlikely]]
      has_comments = true;
    if (row.width < least_width) [[unlikely]]
      least_width = row.width;
    if (row.filled > most_filled) [[unlikely]]
      most_filled = row.filled;
  }

  // A negative index stands for a cell that its row does not have, which is empty.
  std::string_view cell(std::int64_t index) const {
    if (index < 0) return {};
    const Span span = cells.at(index);
    return {text.data() + span.begin, span.end - span.begin};
  }

  // Writes the cells' indexes, rows by columns, with -1 where a row is too short.
  void cells_at(std::span<const std::int64_t> chosen, std::span<const std::int64_t> columns, std::int64_t* out) const;
};

// Splits whole records, up to `most` besides comments, off a piece of text that starts on `line`. Unless the piece
// `is_last`, its unfinished end is left for the next one.
Records split(std::string_view piece, const Dialect& dialect, Limits limits, std::int64_t line, bool is_last,
              std::size_t most);

inline bool is_blank(char c) { return c == ' ' || c == '\t'; }

// Without outer spaces, tabs and no-break spaces.
inline std::string_view trimmed(std::string_view cell) {
  constexpr std::string_view kNoBreakSpace = "\xc2\xa0";
  while (!cell.empty() && (is_blank(cell.front()) || cell.starts_with(kNoBreakSpace))) {
    cell.remove_prefix(is_blank(cell.front()) ? 1 : kNoBreakSpace.size());
  }
  while (!cell.empty() && (is_blank(cell.back()) || cell.ends_with(kNoBreakSpace))) {
    cell.remove_suffix(is_blank(cell.back()) ? 1 : kNoBreakSpace.size());
  }
  return cell;
}

}  // namespace oneway::text
