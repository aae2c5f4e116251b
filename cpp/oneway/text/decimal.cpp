#include "oneway/text/decimal.hpp"

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <iterator>
#include <string>

namespace oneway::text {

double convert_digits(std::string_view text, std::int64_t exponent) {
  // With no decimal mark, no locale can change its meaning.
  std::string plain;
  plain.reserve(text.size() + 8);
  std::copy_if(text.begin(), text.end(), std::back_inserter(plain), [](char c) { return c >= '0' && c <= '9'; });
  (plain += 'e') += std::to_string(exponent);
#ifdef __cpp_lib_to_chars
  // Quicker, but some standard libraries lack it, and it gives nothing for a number out of range.
  double value;
  if (std::from_chars(plain.data(), plain.data() + plain.size(), value).ec == std::errc{}) return value;
#endif
  return std::strtod(plain.c_str(), nullptr);
}

}  // namespace oneway::text
