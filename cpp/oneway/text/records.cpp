#include "oneway/text/records.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

namespace oneway::text {
namespace {

constexpr std::size_t kTabStop = 8;
constexpr std::string_view kNoBreakSpace = "\xc2\xa0";

bool is_blank(char c) { return c == ' ' || c == '\t'; }
bool is_line_end(char c) { return c == '\n' || c == '\r'; }
bool is_empty(std::string_view cell) {
  return cell.empty() || ((is_blank(cell[0]) || cell[0] == kNoBreakSpace[0]) && trimmed(cell).empty());
}

// Of a line that starts with a hash. A label may too ("#3,1.5"), so the hash must stand alone or the line have no
// digit.
bool is_comment(std::string_view line) {
  return line.size() == 1 || is_blank(line[1]) || line[1] == '#' || line.find_first_of("0123456789") == line.npos;
}

class Splitter {
 public:
  Splitter(std::string_view piece, const Dialect& dialect, Limits limits, bool is_last, Records& out)
      : piece_(piece), dialect_(dialect), limits_(limits), is_last_(is_last), out_(out) {
    for (const char c : {'\n', '\r', dialect.delimiter, by_spaces() ? '\t' : '\n'}) {
      stops_[static_cast<unsigned char>(c)] = true;
    }
  }

  // False at the end of the piece, or at a fault.
  bool take_record() {
    const std::size_t start = at_, first = out_.cells.size();
    if (start == piece_.size()) return false;
    inner_lines_ = 0;
    is_hashed_ = dialect_.has_comments && piece_[start] == '#';
    if (!take_cells(first)) return false;
    const std::string_view line = piece_.substr(start, at_ - start);
    if (!take_line_end()) return false;
    if (out_.cells.size() - first <= dialect_.edges.size()) align(start, first);
    keep_unless_blank(first, is_hashed_ && is_comment(line));
    out_.consumed = at_;
    out_.next_line += 1 + inner_lines_;
    return true;
  }

 private:
  bool by_spaces() const { return dialect_.delimiter == ' '; }
  bool ends_line(std::size_t at) const { return at == piece_.size() || is_line_end(piece_[at]); }
  bool ends_cell(std::size_t at) const { return at == piece_.size() || stops_[static_cast<unsigned char>(piece_[at])]; }

  bool fail(Fault fault) {
    out_.fault = fault;
    return false;
  }

  std::size_t past_blanks(std::size_t at) const {
    while (at < piece_.size() && (piece_[at] == ' ' || (piece_[at] == '\t' && dialect_.delimiter != '\t'))) ++at;
    return at;
  }

  bool take_cells(std::size_t first) {
    for (;; ++at_) {
      const std::size_t content = past_blanks(at_);
      if (by_spaces() && ends_line(at_ = content)) return true;
      const bool is_quoted = content < piece_.size() && piece_[content] == '"';
      if (!(is_quoted ? take_quoted(content) : take_plain())) return false;
      if (out_.cells.size() - first > limits_.columns) return fail(Fault::many_columns);
      if (ends_line(at_)) return true;
    }
  }

  bool is_inner_space(std::size_t at) const {
    return dialect_.gap > 1 && at + 1 < piece_.size() && piece_[at] == ' ' && !ends_cell(at + 1);
  }

  bool take_plain() {
    const std::size_t begin = at_;
    for (;; ++at_) {
      std::size_t at = at_;
      while (!ends_cell(at)) ++at;
      at_ = at;
      if (!is_inner_space(at_)) return keep_cell(begin, at_);
    }
  }

  // Quotes that do not enclose the whole cell are its own text (`"big" dose`), but never across lines: there a stray
  // quote would swallow rows.
  bool take_quoted(std::size_t opening) {
    std::size_t at = opening + 1;
    std::int64_t lines = 0;
    for (; at < piece_.size(); ++at) {
      if (at - opening > 2 * limits_.cell_bytes) return fail(lines ? Fault::open_quote : Fault::long_cell);
      if (piece_[at] == '"') {
        if (at + 1 == piece_.size() || piece_[at + 1] != '"') break;
        ++at;
      } else if (is_line_end(piece_[at])) {
        if (is_hashed_) return take_plain();
        lines += piece_[at] == '\r' || piece_[at - 1] != '\r';
      }
    }
    if (at == piece_.size()) return is_hashed_ ? take_plain() : is_last_ && fail(Fault::open_quote);
    const std::size_t after = by_spaces() ? at + 1 : past_blanks(at + 1);
    if (!ends_cell(after) || is_inner_space(after)) return lines ? fail(Fault::open_quote) : take_plain();
    inner_lines_ += lines;
    at_ = after;
    std::size_t end = opening;
    for (std::size_t from = opening + 1; from < at; from += piece_[from] == '"' ? 2 : 1)
      out_.text[end++] = piece_[from];
    return keep_cell(opening, end);
  }

  bool keep_cell(std::size_t begin, std::size_t end) {
    if (end - begin > limits_.cell_bytes) return fail(Fault::long_cell);
    out_.cells.push_back({static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end)});
    return true;
  }

  // A carriage return at the end of a piece may be half of a line end.
  bool take_line_end() {
    if (at_ == piece_.size()) return is_last_;
    if (piece_[at_++] == '\n') return true;
    if (at_ == piece_.size()) return is_last_;
    at_ += piece_[at_] == '\n';
    return true;
  }

  // Moves each cell of a short row to the column under which it stands.
  void align(std::size_t start, std::size_t first) {
    const std::vector<Span> found(out_.cells.begin() + static_cast<std::ptrdiff_t>(first), out_.cells.end());
    out_.cells.resize(first);
    std::size_t position = 0, at = start;
    for (const Span cell : found) {
      for (; at < cell.begin; ++at) {
        position += piece_[at] == '\t' ? kTabStop - position % kTabStop : (piece_[at] & 0xc0) != 0x80;
      }
      const auto& edges = dialect_.edges;
      const auto column = std::upper_bound(edges.begin(), edges.end(), position) - edges.begin();
      out_.cells.resize(std::max(out_.cells.size(), first + static_cast<std::size_t>(column)), Span{0, 0});
      out_.cells.push_back(cell);
    }
  }

  void keep_unless_blank(std::size_t first, bool comment) {
    const auto begin = static_cast<std::int64_t>(first), end = static_cast<std::int64_t>(out_.cells.size());
    std::int64_t filled = end;
    while (filled > begin && is_empty(out_.cell(filled - 1))) --filled;
    if (filled == begin) return out_.cells.resize(first);
    out_.first.push_back(begin);
    out_.width.push_back(end - begin);
    out_.filled.push_back(filled - begin);
    out_.line.push_back(out_.next_line);
    out_.is_comment.push_back(comment);
  }

  std::string_view piece_;
  const Dialect& dialect_;
  Limits limits_;
  bool is_last_;
  Records& out_;
  std::array<bool, 256> stops_{};
  std::size_t at_ = 0;
  std::int64_t inner_lines_ = 0;
  bool is_hashed_ = false;
};

}  // namespace

void Records::cells_at(std::span<const std::int64_t> rows, std::span<const std::int64_t> columns,
                       std::int64_t* out) const {
  for (const std::int64_t row : rows) {
    const std::int64_t begin = first.at(static_cast<std::size_t>(row)), count = width[static_cast<std::size_t>(row)];
    for (const std::int64_t column : columns) *out++ = column < count ? begin + column : -1;
  }
}

Records split(std::string_view piece, const Dialect& dialect, Limits limits, std::int64_t line, bool is_last,
              std::size_t most) {
  if (piece.size() > UINT32_MAX) throw std::length_error("a piece of text must be under 4 GB");
  Records records;
  records.text = piece;
  records.next_line = line;
  const std::size_t lines = std::min<std::size_t>(most, std::count(piece.begin(), piece.end(), '\n') + 1);
  for (auto* column : {&records.first, &records.width, &records.filled, &records.line}) column->reserve(lines);
  records.cells.reserve(2 * lines);
  Splitter splitter(piece, dialect, limits, is_last, records);
  for (std::size_t counted = 0, taken = 0; counted < most && splitter.take_record(); taken = records.first.size()) {
    counted += records.first.size() > taken && !records.is_comment.back();
  }
  return records;
}

std::string_view trimmed(std::string_view cell) {
  while (!cell.empty() && (is_blank(cell.front()) || cell.starts_with(kNoBreakSpace))) {
    cell.remove_prefix(is_blank(cell.front()) ? 1 : kNoBreakSpace.size());
  }
  while (!cell.empty() && (is_blank(cell.back()) || cell.ends_with(kNoBreakSpace))) {
    cell.remove_suffix(is_blank(cell.back()) ? 1 : kNoBreakSpace.size());
  }
  return cell;
}

}  // namespace oneway::text
