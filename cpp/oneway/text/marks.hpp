// One bit for each byte of a text, set where the byte is one of a few.
#pragma once

#include <string_view>
#include <vector>

#include "oneway/isa.hpp"
#include "oneway/kernels/marks.hpp"
#include "oneway/text/words.hpp"

namespace oneway::text {

class Marks {
 public:
  // The text's size is a multiple of kLogicalBytes.
  Marks(std::string_view text, WantedBytes wanted) : bits_(text.size() / 8 + sizeof(std::uint64_t)) {
    std::uint8_t* const bits = bits_.data();
    count_ = dispatch([&]<Isa isa> { return mark_bytes<isa>(text.data(), text.size(), wanted, bits); });
  }

  std::size_t count() const { return count_; }

  bool has(std::size_t at) const { return bits_[at / 8] >> at % 8 & 1; }

  // The first mark from `at` on. There must be one.
  std::size_t next(std::size_t at) const {
    for (;; at += 56) {
      if (const std::uint64_t ahead = word_at(&bits_[at / 8]) >> at % 8) [[likely]] {
        return at + static_cast<std::size_t>(std::countr_zero(ahead));
      }
    }
  }

 private:
  std::vector<std::uint8_t> bits_;
  std::size_t count_;
};

}  // namespace oneway::text
