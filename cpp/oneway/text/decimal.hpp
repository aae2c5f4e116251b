// Decimal digits as a correctly rounded double.
#pragma once

#include <array>
#include <string_view>

#include "oneway/text/words.hpp"

namespace oneway::text {

// The digits in `text`, whatever stands between them, times 10^exponent. It is slow, and takes any number.
double convert_digits(std::string_view text, std::int64_t exponent);

// The digits of one number, gathered run by run.
class Digits {
 public:
  // Takes the digits off the front of `rest`, and returns how many they were.
  std::size_t take(std::string_view& rest) {
    std::size_t count = 0;
    for (unsigned digit; count < rest.size() && (digit = static_cast<unsigned char>(rest[count]) - '0') < 10; ++count) {
      whole_ = 10 * whole_ + digit;
    }
    rest.remove_prefix(count);
    count_ += count;
    return count;
  }

  // As `take`, for a run that may well be long.
  std::size_t take_many(std::string_view& rest) {
    constexpr std::uint64_t kOnes = 0x0101010101010101;
    const std::size_t before = count_;
    for (; rest.size() >= 8; rest.remove_prefix(8), count_ += 8) {
      std::uint64_t word = word_at(rest.data()) ^ '0' * kOnes;
      if (((word + (0x80 - 10) * kOnes) | word) & 0x80 * kOnes) break;
      word = (word * (10 << 8 | 1) >> 8) & 0x00ff00ff00ff00ff;
      word = (word * (100 << 16 | 1) >> 16) & 0x0000ffff0000ffff;
      whole_ = 100'000'000 * whole_ + (word * (10'000ull << 32 | 1) >> 32);
    }
    take(rest);
    return count_ - before;
  }

  bool empty() const { return count_ == 0; }

  // Their value times 10^exponent. `text` is where they were taken from.
  double scaled(std::int64_t exponent, std::string_view text) const {
    if (count_ <= kExactDigits && exponent <= 0 && -exponent < std::ssize(kTens)) {
      // Both operands are exact, so the quotient is correctly rounded.
      return static_cast<double>(static_cast<std::int64_t>(whole_)) / kTens[-exponent];
    }
    const bool has_wrapped = count_ > kMostDigits && count_ - leading_zeros(text) > kMostDigits;
    if (has_wrapped || exponent < -kReach || exponent > kReach) return convert_digits(text, exponent);
    if (whole_ == 0) return 0;
    // Lemire (2021), to 64 bits. The power and the product are both cut short, so the true product lies between `low`
    // and `low` + 2. Where those two round alike, so does it.
    const Power power = kPowers[static_cast<std::size_t>(exponent + kReach)];
    const int shift = std::countl_zero(whole_);
    const auto low = static_cast<std::int64_t>(Wide{whole_ << shift} * power.bits >> 65);
    if (static_cast<double>(low) != static_cast<double>(low + 2)) return convert_digits(text, exponent);
    return static_cast<double>(low) * std::bit_cast<double>(std::uint64_t(1023 + 65 + power.exponent - shift) << 52);
  }

 private:
  using Wide = unsigned __int128;

  // bits * 2^exponent, rounded down, with the highest bit set.
  struct Power {
    std::uint64_t bits;
    int exponent;
  };

  // 10^15 is the last of its kind under 2^53, and 10^19 and 5^27 under 2^64.
  static constexpr std::size_t kExactDigits = 15, kMostDigits = 19;
  static constexpr int kReach = 27;
  static constexpr double kTens[] = {1,    1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                     1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

  // 10^-kReach to 10^kReach.
  static constexpr auto kPowers = [] {
    std::array<Power, 2 * kReach + 1> powers{};
    std::uint64_t fives = 1;
    for (int i = 0; i <= kReach; ++i, fives *= 5) {
      const int shift = std::countl_zero(fives);
      powers[kReach - i] = {static_cast<std::uint64_t>((Wide{1} << 127) / (fives << shift)), shift - i - 127};
      powers[kReach + i] = {fives << shift, i - shift};
    }
    return powers;
  }();

  static std::size_t leading_zeros(std::string_view text) {
    std::size_t count = 0;
    for (std::size_t i = 0; i < text.size() && (text[i] < '1' || text[i] > '9'); ++i) count += text[i] == '0';
    return count;
  }

  std::uint64_t whole_ = 0;
  std::size_t count_ = 0;
};

}  // namespace oneway::text
