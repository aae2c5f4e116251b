#include "oneway/text/cells.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <limits>

namespace oneway::text {
namespace {

constexpr double kUnreadable = std::numeric_limits<double>::infinity();
constexpr double kPowersOfTen[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
constexpr std::string_view kMinusSign = "\xe2\x88\x92";
// Space, apostrophe, no-break space, narrow no-break space, thin space and typographic apostrophe.
constexpr std::string_view kThousands[] = {" ", "'", "\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x89", "\xe2\x80\x99"};

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool take(std::string_view& rest, std::string_view prefix) {
  if (!rest.starts_with(prefix)) return false;
  rest.remove_prefix(prefix.size());
  return true;
}

std::string_view take_digits(std::string_view& rest) {
  std::size_t count = 0;
  while (count < rest.size() && is_digit(rest[count])) ++count;
  const std::string_view digits = rest.substr(0, count);
  rest.remove_prefix(count);
  return digits;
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

bool take_thousands_mark(std::string_view& rest, const Notation& notation) {
  if (notation.grouped && take(rest, notation.decimal == ',' ? "." : ",")) return true;
  return std::any_of(std::begin(kThousands), std::end(kThousands), [&](auto mark) { return take(rest, mark); });
}

// Whether all of `text` is a finite number. Some standard libraries lack this for doubles.
bool from_chars([[maybe_unused]] std::string_view text, [[maybe_unused]] double& value) {
#ifdef __cpp_lib_to_chars
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc{} && end == text.data() + text.size() && std::isfinite(value);
#else
  return false;
#endif
}

// `plain` is digits and an exponent. It has no decimal mark, so no locale can change its meaning.
double convert(const std::string& plain) {
  double value;
  return from_chars(plain, value) ? value : std::strtod(plain.c_str(), nullptr);
}

// Appends the digits before the decimal mark; false if their thousands are not in threes.
bool take_whole_part(std::string_view& rest, const Notation& notation, std::string& digits) {
  digits += take_digits(rest);
  if (digits.empty() || digits.size() > 3 || digits[0] == '0') return true;
  while (!rest.empty() && rest[0] != notation.decimal && take_thousands_mark(rest, notation)) {
    const std::string_view three = take_digits(rest);
    if (three.size() != 3) return false;
    digits += three;
  }
  return true;
}

double magnitude(std::string_view rest, const Notation& notation, std::string& digits) {
  digits.clear();
  if (!take_whole_part(rest, notation, digits)) return kUnreadable;
  std::int64_t exponent = 0;
  if (notation.decimal && take(rest, {&notation.decimal, 1})) {
    const std::string_view fraction = take_digits(rest);
    digits += fraction;
    exponent = -static_cast<std::int64_t>(fraction.size());
  }
  if (take(rest, "e") || take(rest, "E")) {
    const int sign = take_sign(rest) < 0 ? -1 : 1;
    const std::string_view power = take_digits(rest);
    int size = 0;
    if (std::from_chars(power.data(), power.data() + power.size(), size).ec != std::errc{}) return kUnreadable;
    exponent += sign * size;
  }
  if (digits.empty() || !rest.empty()) return kUnreadable;
  char suffix[24] = "e";
  digits.append(suffix, std::to_chars(suffix + 1, std::end(suffix), exponent).ptr);
  return convert(digits);
}

bool is_missing(std::string_view cell, const Notation& notation) {
  const auto matches = [](char typed, char lower) {
    return lower == (typed >= 'A' && typed <= 'Z' ? typed + 32 : typed);
  };
  return std::any_of(notation.missing.begin(), notation.missing.end(), [&](const std::string& word) {
    return std::equal(cell.begin(), cell.end(), word.begin(), word.end(), matches);
  });
}

// The usual cell, such as -12.5, in one pass; false for any other.
bool read_plain(std::string_view cell, char decimal, double& value) {
  if (decimal == '.' && cell.size() > std::size(kPowersOfTen)) return from_chars(cell, value);
  const bool is_negative = cell.starts_with('-');
  std::uint64_t whole = 0;
  std::size_t digits = 0, mark = 0;
  for (std::size_t i = is_negative; i < cell.size(); ++i) {
    if (is_digit(cell[i])) {
      whole = 10 * whole + static_cast<unsigned>(cell[i] - '0');
      ++digits;
    } else if (cell[i] == decimal && mark == 0) {
      mark = i + 1;
    } else {
      return false;
    }
  }
  if (digits == 0) return false;
  if (digits < std::size(kPowersOfTen)) {
    // Both operands are exact, so the quotient is correctly rounded.
    value = static_cast<double>(whole) / kPowersOfTen[mark ? cell.size() - mark : 0];
    if (is_negative) value = -value;
    return true;
  }
  return decimal != ',' && from_chars(cell, value);
}

double to_number(std::string_view cell, const Notation& notation, std::string& scratch) {
  if (double value; notation.unit.empty() && read_plain(cell, notation.decimal, value)) return value;
  cell = trimmed(cell);
  if (cell.empty()) return -kUnreadable;
  std::string_view rest = cell;
  int sign = take_sign(rest);
  if (notation.unit.empty() || take_unit(rest, notation.unit)) {
    if (sign == 0) sign = take_sign(rest);
    const double value = magnitude(rest, notation, scratch);
    if (value != kUnreadable) return sign < 0 ? -value : value;
  }
  return is_missing(cell, notation) ? std::nan("") : kUnreadable;
}

}  // namespace

void to_numbers(const Records& records, std::span<const std::int64_t> cells, const Notation& notation,
                std::span<double> numbers) {
  std::string scratch;
  for (std::size_t i = 0; i < cells.size(); ++i) numbers[i] = to_number(records.cell(cells[i]), notation, scratch);
}

double to_number(std::string_view cell, const Notation& notation) {
  std::string scratch;
  return to_number(cell, notation, scratch);
}

void Coder::code(const Records& records, std::span<const std::int64_t> cells, std::span<Code> codes) {
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const std::string_view text = records.cell(cells[i]);
    codes[i] = table_.code_of(text, [&](Code code) { return std::string_view(texts_[code]); });
    if (codes[i] == std::ssize(texts_)) texts_.emplace_back(text);
  }
}

}  // namespace oneway::text
