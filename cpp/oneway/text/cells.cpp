#include "oneway/text/cells.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "oneway/text/decimal.hpp"

namespace oneway::text {
namespace {

constexpr double kUnreadable = std::numeric_limits<double>::infinity();
constexpr std::string_view kMinusSign = "\xe2\x88\x92";
// Space, apostrophe, no-break space, narrow no-break space, thin space and typographic apostrophe.
constexpr std::string_view kThousands[] = {" ", "'", "\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x89", "\xe2\x80\x99"};

bool take(std::string_view& rest, std::string_view prefix) {
  if (!rest.starts_with(prefix)) return false;
  rest.remove_prefix(prefix.size());
  return true;
}

// 1 or -1, and 0 if there is no sign.
int take_sign(std::string_view& rest) { return take(rest, "-") || take(rest, kMinusSign) ? -1 : take(rest, "+"); }

bool take_unit(std::string_view& rest, std::string_view unit) {
  if (!take(rest, unit)) {
    if (!rest.ends_with(unit)) return false;
    rest.remove_suffix(unit.size());
  }
  rest = trimmed(rest);
  return true;
}

// The length of the mark of thousands that starts `rest`, or 0.
[[gnu::noinline]] std::size_t thousands_mark(std::string_view rest, const Notation& notation) {
  if (notation.grouped && rest.starts_with(notation.decimal == ',' ? '.' : ',')) return 1;
  for (const std::string_view mark : kThousands) {
    if (rest.starts_with(mark)) return mark.size();
  }
  return 0;
}

// Takes the digits before the decimal mark; false if their thousands are not in threes.
bool take_whole_part(std::string_view& rest, const Notation& notation, Digits& digits) {
  const char* const start = rest.data();
  const std::size_t count = digits.take(rest);
  while (!rest.empty() && rest[0] != notation.decimal) [[unlikely]] {
    const std::size_t mark = count == 0 || count > 3 || *start == '0' ? 0 : thousands_mark(rest, notation);
    if (mark == 0) break;
    rest.remove_prefix(mark);
    if (digits.take(rest) != 3) return false;
  }
  return true;
}

// Adds it to `exponent`; false unless it is all of `rest`.
bool read_exponent(std::string_view rest, std::int64_t& exponent) {
  if (!take(rest, "e") && !take(rest, "E")) return false;
  const bool is_negative = take_sign(rest) < 0;
  std::uint32_t size = 0;
  const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), size);
  exponent += (1 - 2 * is_negative) * std::int64_t{size};
  return error == std::errc{} && end == rest.data() + rest.size();
}

double magnitude(std::string_view text, const Notation& notation) {
  std::string_view rest = text;
  Digits digits;
  if (!take_whole_part(rest, notation, digits)) return kUnreadable;
  std::int64_t exponent = 0;
  if (rest.starts_with(notation.decimal) && notation.decimal) {
    rest.remove_prefix(1);
    exponent = -static_cast<std::int64_t>(digits.take_many(rest));
  }
  if (digits.empty() || !(rest.empty() || read_exponent(rest, exponent))) return kUnreadable;
  text.remove_suffix(rest.size());
  return digits.scaled(exponent, text);
}

bool is_missing(std::string_view cell, const Notation& notation) {
  const auto matches = [](char typed, char lower) {
    return lower == (typed >= 'A' && typed <= 'Z' ? typed + 32 : typed);
  };
  return std::any_of(notation.missing.begin(), notation.missing.end(), [&](const std::string& word) {
    return std::equal(cell.begin(), cell.end(), word.begin(), word.end(), matches);
  });
}

// Takes off the spaces, sign and unit around a magnitude.
[[gnu::noinline, gnu::flatten]] double read_dressed(std::string_view cell, const Notation& notation) {
  cell = trimmed(cell);
  if (cell.empty()) return -kUnreadable;
  std::string_view rest = cell;
  int sign = take_sign(rest);
  if (notation.unit.empty() || take_unit(rest, notation.unit)) {
    if (sign == 0) sign = take_sign(rest);
    const double value = magnitude(rest, notation);
    if (value != kUnreadable) return sign < 0 ? -value : value;
  }
  return is_missing(cell, notation) ? std::nan("") : kUnreadable;
}

}  // namespace

double to_number(std::string_view cell, const Notation& notation) {
  // Most cells have nothing to take off but a minus. That comes at random, so it takes no branch.
  if (!cell.empty() && notation.unit.empty()) [[likely]] {
    static constexpr double kSigns[] = {1, -1};
    const std::size_t minus = cell[0] == '-';
    const double value = magnitude({cell.data() + minus, cell.size() - minus}, notation);
    if (value < kUnreadable) [[likely]]
      return value * kSigns[minus];
  }
  return read_dressed(cell, notation);
}

[[gnu::flatten]] void to_numbers(const Records& records, std::span<const std::int64_t> cells, const Notation& notation,
                                 std::span<double> numbers) {
  double* out = numbers.data();
  for (const std::int64_t cell : cells) *out++ = to_number(records.cell(cell), notation);
}

void Coder::code(const Records& records, std::span<const std::int64_t> rows, std::int64_t column,
                 std::span<Code> codes) {
  Code* out = codes.data();
  for (const std::int64_t row : rows) {
    const std::string_view text = records.cell(records.rows.at(row).cell_at(column));
    const Code code = *out++ = table_.code_of(text, [&](Code known) { return std::string_view(texts_[known]); });
    if (code == std::ssize(counts_)) [[unlikely]]
      texts_.emplace_back(text), counts_.push_back(0);
    ++counts_[code];
  }
}

}  // namespace oneway::text
