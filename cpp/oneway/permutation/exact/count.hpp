// Numbers of arrangements, which may have thousands of digits.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

namespace oneway::permutation {

// A whole number kept to its leading 64 bits. Nothing is ever subtracted, so a result below 2^64 was made from exact
// parts and is exact. Unlike long double, it is the same on every machine.
class Count {
 public:
  Count(std::uint64_t value = 0) : bits_(value) {}

  // value * 2^exponent, which is at least 2^63.
  static Count of(double value, int exponent) {
    const int length = std::ilogb(value) + 1;
    return {static_cast<std::uint64_t>(std::ldexp(value, 64 - length)), length + exponent - 64};
  }

  friend Count operator+(Count a, Count b) {
    if (a.shift_ < b.shift_) std::swap(a, b);
    const int gap = a.shift_ - b.shift_;
    const std::uint64_t less = gap == 0 ? b.bits_ : gap > 63 ? 0 : (b.bits_ >> gap) + (b.bits_ >> (gap - 1) & 1);
    return {Wide{a.bits_} + less, a.shift_};
  }
  friend Count operator*(Count a, Count b) { return {Wide{a.bits_} * b.bits_, a.shift_ + b.shift_}; }
  Count& operator+=(Count more) { return *this = *this + more; }
  Count& operator*=(Count factor) { return *this = *this * factor; }

  // This times above / below, which is whole and no smaller.
  Count scaled(std::uint64_t above, std::uint64_t below) const {
    return {(Wide{bits_} * above + below / 2) / below, shift_};
  }

  // The number is bits() * 2^shift(), and shift() is 0 below 2^64.
  std::uint64_t bits() const { return bits_; }
  int shift() const { return shift_; }

 private:
  using Wide = unsigned __int128;

  // Rounds to nearest, so that the errors of a long sum mostly cancel.
  Count(Wide value, int shift) : bits_(static_cast<std::uint64_t>(value)), shift_(value ? shift : 0) {
    if (const int excess = std::bit_width(static_cast<std::uint64_t>(value >> 64))) {
      bits_ = static_cast<std::uint64_t>(value >> excess), shift_ += excess;
      bits_ += (value >> (excess - 1) & 1) && ~bits_;
    }
  }

  std::uint64_t bits_;
  int shift_ = 0;
};

// A row of Pascal's triangle, made as far as it is asked for.
class Binomials {
 public:
  explicit Binomials(std::uint64_t n) : n_(n) {}

  Count operator()(std::uint64_t r) {
    r = std::min(r, n_ - r);
    while (row_.size() <= r) row_.push_back(row_.back().scaled(n_ + 1 - row_.size(), row_.size()));
    return row_[r];
  }

 private:
  std::uint64_t n_;
  std::vector<Count> row_{Count(1)};
};

// A sum of Counts without rounding, so in any order, as digits in base 2^32 from the lowest. A digit may exceed the
// base.
struct ExactSum {
  void add(Count count) {
    const auto first = static_cast<std::size_t>(count.shift() / 32);
    digits.resize(std::max(digits.size(), first + 3));
    unsigned __int128 rest = static_cast<unsigned __int128>(count.bits()) << count.shift() % 32;
    for (std::size_t at = first; rest; rest >>= 32) digits[at++] += static_cast<std::uint32_t>(rest);
  }

  std::vector<std::int64_t> digits;
};

}  // namespace oneway::permutation
