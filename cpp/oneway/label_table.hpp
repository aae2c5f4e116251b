// Open addressing from a label's bytes to its code.
#pragma once

#include <cstring>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "oneway/sample.hpp"

namespace oneway {

// Codes count up by first appearance. The caller keeps the labels, and `label_of(code)` gives an earlier one back.
class LabelTable {
 public:
  template <class LabelOf>
  Code code_of(std::string_view label, const LabelOf& label_of) {
    const Outline outline = outline_of(label);
    std::uint64_t at = outline.hash;
    for (Code known; (known = slot(at)) >= 0; ++at) {
      const Outline& other = outlines_[known];
      if ((other.front ^ outline.front) | (other.back ^ outline.back) | (other.size ^ outline.size)) [[unlikely]]
        continue;
      if (label.size() <= kOutlined || label == label_of(known)) return known;
    }
    return add(label);
  }

 private:
  // A label of up to kOutlined bytes is told by this alone, with no loop over its bytes to mispredict.
  struct Outline {
    std::uint64_t front, back, size, hash;
  };
  static constexpr std::size_t kOutlined = 16;

  static constexpr std::uint64_t kOdd = 0x9e3779b97f4a7c15;

  static std::uint64_t mixed(std::uint64_t word) {
    const auto product = static_cast<unsigned __int128>(word) * kOdd;
    return static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64);
  }

  template <class Word>
  static std::uint64_t read(const char* bytes) {
    Word word;
    std::memcpy(&word, bytes, sizeof word);
    return word;
  }

  [[gnu::always_inline]] static Outline outline_of(std::string_view label) {
    const char* const bytes = label.data();
    const std::size_t size = label.size();
    std::uint64_t front = 0, back = 0, middle = size;
    if (size >= 8) {
      front = read<std::uint64_t>(bytes), back = read<std::uint64_t>(bytes + size - 8);
      for (std::size_t i = 8; i + 8 < size; i += 8) middle = mixed(middle ^ read<std::uint64_t>(bytes + i));
    } else if (size >= 4) {
      front = read<std::uint32_t>(bytes), back = read<std::uint32_t>(bytes + size - 4);
    } else if (size > 0) {
      front = read<std::uint8_t>(bytes) << 8 | read<std::uint8_t>(bytes + size / 2);
      back = read<std::uint8_t>(bytes + size - 1);
    }
    return {front, back, size, mixed((front ^ middle) * kOdd + back)};
  }

  Code& slot(std::uint64_t at) { return slots_[at & (slots_.size() - 1)]; }

  [[gnu::noinline]] Code add(std::string_view label) {
    if (outlines_.size() == INT32_MAX) throw std::length_error("there are more than 2^31 groups");
    const auto code = static_cast<Code>(outlines_.size());
    outlines_.push_back(outline_of(label));
    const bool is_crowded = outlines_.size() * 4 > slots_.size();
    if (is_crowded) slots_.assign(slots_.size() * 4, -1);
    for (Code unplaced = is_crowded ? 0 : code; unplaced <= code; ++unplaced) {
      std::uint64_t at = outlines_[unplaced].hash;
      while (slot(at) >= 0) ++at;
      slot(at) = unplaced;
    }
    return code;
  }

  // Roomy, because a collision among a few labels costs a mispredicted branch in many rows.
  std::vector<Code> slots_ = std::vector<Code>(1024, -1);
  std::vector<Outline> outlines_;
};

}  // namespace oneway
