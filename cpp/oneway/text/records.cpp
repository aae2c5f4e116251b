#include "oneway/text/records.hpp"

#include <algorithm>

#include "oneway/text/alignment.hpp"
#include "oneway/text/marks.hpp"

namespace oneway::text {
namespace {

bool is_line_end(char c) { return c == '\n' || c == '\r'; }

// Of a line that starts with a hash. A label may too ("#3,1.5"), so the hash must stand alone or the line have no
// digit.
bool is_comment(std::string_view line) {
  return line.size() == 1 || is_blank(line[1]) || line[1] == '#' || line.find_first_of("0123456789") == line.npos;
}

// `out.text` is the piece and then line ends, which stop every search.
template <bool kBySpaces>
class Splitter {
 public:
  Splitter(std::string_view piece, const Dialect& dialect, Limits limits, bool is_last, Records& out)
      : piece_(piece),
        text_(out.text.data()),
        dialect_(dialect),
        limits_(limits),
        is_last_(is_last),
        out_(out),
        cell_ends_(out.text, {'\n', '\r', dialect.delimiter, kBySpaces ? '\t' : '\n'}),
        quotes_and_line_ends_(out.text, {'\n', '\r', '"', '"'}) {
    out.cells = Room<Span>(cell_ends_.count());
    out.rows = Room<Record>(std::min(cell_ends_.count(), quotes_and_line_ends_.count()));
    cell_ = out.cells.begin(), row_ = out.rows.begin(), line_ = out.next_line;
  }

  // Stops early at an unfinished record, or at a fault.
  void take_records(std::size_t most) {
    std::size_t start = 0;
    for (; start < piece_.size() && most > 0; start = at_) {
      Span* const first = cell_;
      const std::int64_t line = line_;
      const bool is_hashed = text_[start] == '#' && dialect_.has_comments;
      const bool has_cells = take_cells(first, is_hashed);
      const std::size_t end = at_;
      if (!has_cells || !take_line_end()) [[unlikely]] {
        line_ = line;
        break;
      }
      ++line_;
      const bool comment = is_hashed && is_comment({piece_.data() + start, end - start});
      most -= keep_unless_blank(first, line, comment) && !comment;
    }
    out_.cells.end_at(cell_), out_.rows.end_at(row_);
    out_.consumed = start, out_.next_line = line_;
  }

 private:
  bool ends_line(std::size_t at) const { return is_line_end(text_[at]); }

  bool fail(Fault fault) {
    out_.fault = fault;
    return false;
  }

  std::size_t past_blanks(std::size_t at) const {
    while (text_[at] == ' ' || (text_[at] == '\t' && dialect_.delimiter != '\t')) ++at;
    return at;
  }

  bool take_cells(const Span* first, bool is_hashed) {
    for (;; ++at_) {
      // Blanks, line ends and the quotation mark all come early in ASCII.
      const bool is_usual = static_cast<unsigned char>(text_[at_]) > '"';
      const std::size_t content = is_usual ? at_ : past_blanks(at_);
      if (kBySpaces && ends_line(at_ = content)) return true;
      if (!(!is_usual && text_[content] == '"' ? take_quoted(content, is_hashed) : take_plain())) return false;
      if (static_cast<std::size_t>(cell_ - first) > limits_.columns) [[unlikely]]
        return fail(Fault::many_columns);
      if (ends_line(at_)) return true;
    }
  }

  bool is_inner_space(std::size_t at) const {
    return kBySpaces && dialect_.gap > 1 && text_[at] == ' ' && !cell_ends_.has(at + 1);
  }

  bool take_plain() {
    const std::size_t begin = at_;
    while (is_inner_space(at_ = cell_ends_.next(at_))) ++at_;
    return keep_cell(begin, at_);
  }

  // Quotes that do not enclose the whole cell are its own text (`"big" dose`), but never across lines: there a stray
  // quote would swallow rows.
  bool take_quoted(std::size_t opening, bool is_hashed) {
    std::size_t at = opening + 1;
    std::int64_t lines = 0;
    bool has_quotes = false;
    for (;; ++at) {
      at = quotes_and_line_ends_.next(at);
      if (at - opening > 2 * limits_.cell_bytes + 1) [[unlikely]]
        return fail(lines ? Fault::open_quote : Fault::long_cell);
      if (text_[at] == '"') [[likely]] {
        if (text_[at + 1] != '"') [[likely]]
          break;
        has_quotes = true;
        ++at;
      } else {
        if (is_hashed) return take_plain();
        if (at == piece_.size()) return is_last_ && fail(Fault::open_quote);
        lines += text_[at] == '\r' || text_[at - 1] != '\r';
      }
    }
    const std::size_t after = kBySpaces ? at + 1 : past_blanks(at + 1);
    if (!cell_ends_.has(after) || is_inner_space(after)) [[unlikely]]
      return lines ? fail(Fault::open_quote) : take_plain();
    line_ += lines;
    at_ = after;
    if (!has_quotes) [[likely]]
      return keep_cell(opening + 1, at);
    std::size_t end = opening + 1;
    for (std::size_t from = end; from < at; from += piece_[from] == '"' ? 2 : 1) text_[end++] = piece_[from];
    return keep_cell(opening + 1, end);
  }

  bool keep_cell(std::size_t begin, std::size_t end) {
    if (end - begin > limits_.cell_bytes) [[unlikely]]
      return fail(Fault::long_cell);
    *cell_++ = {static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end)};
    return true;
  }

  // A carriage return at the end of a piece may be half of a line end.
  bool take_line_end() {
    if (at_ == piece_.size()) return is_last_;
    if (text_[at_++] == '\n') return true;
    if (at_ == piece_.size()) return is_last_;
    at_ += text_[at_] == '\n';
    return true;
  }

  bool is_empty(Span cell) const {
    if (cell.begin == cell.end) return true;
    const bool is_printable = static_cast<signed char>(text_[cell.end - 1]) > ' ';
    return !is_printable && trimmed({text_ + cell.begin, cell.end - cell.begin}).empty();
  }

  bool keep_unless_blank(Span* first, std::int64_t line, bool comment) {
    const Span* filled = cell_;
    while (filled > first && is_empty(filled[-1])) [[unlikely]]
      --filled;
    if (filled == first) [[unlikely]] {
      cell_ = first;
      return false;
    }
    const auto count = [](const Span* from, const Span* to) { return static_cast<std::int32_t>(to - from); };
    out_.note(*row_++ = {line, count(out_.cells.begin(), first), count(first, cell_), count(first, filled), comment});
    return true;
  }

  std::string_view piece_;
  char* text_;
  const Dialect& dialect_;
  Limits limits_;
  bool is_last_;
  Records& out_;
  Marks cell_ends_, quotes_and_line_ends_;
  std::size_t at_ = 0;
  std::int64_t line_;
  Span* cell_;
  Record* row_;
};

// All in one function, so that the splitter's state stays in registers.
template <bool kBySpaces>
[[gnu::flatten, gnu::noinline]] void split_into(Records& records, std::string_view piece, const Dialect& dialect,
                                                Limits limits, bool is_last, std::size_t most) {
  Splitter<kBySpaces>(piece, dialect, limits, is_last, records).take_records(most);
}

}  // namespace

void Records::cells_at(std::span<const std::int64_t> chosen, std::span<const std::int64_t> columns,
                       std::int64_t* out) const {
  if (columns.size() == 1) {
    for (const std::int64_t column = columns[0]; const std::int64_t row : chosen) *out++ = rows.at(row).cell_at(column);
    return;
  }
  for (const std::int64_t row : chosen) {
    for (const std::int64_t column : columns) *out++ = rows.at(row).cell_at(column);
  }
}

Records split(std::string_view piece, const Dialect& dialect, Limits limits, std::int64_t line, bool is_last,
              std::size_t most) {
  if (piece.size() > INT32_MAX) throw std::length_error("a piece of text must be under 2 GB");
  Records records;
  const std::size_t padded = (piece.size() / kLogicalBytes + 1) * kLogicalBytes;
  records.text.reserve(padded);
  records.text.append(piece).resize(padded, '\n');
  records.next_line = line;
  (dialect.delimiter == ' ' ? split_into<true> : split_into<false>)(records, piece, dialect, limits, is_last, most);
  if (!dialect.edges.empty()) align(records, piece, dialect.edges);
  return records;
}

}  // namespace oneway::text
