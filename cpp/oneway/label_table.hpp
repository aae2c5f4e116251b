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
    Code& slot = slot_of(label, label_of);
    if (slot >= 0) return slot;
    if (size_ == INT32_MAX) throw std::length_error("there are more than 2^31 groups");
    const Code code = slot = size_++;
    if (static_cast<std::size_t>(size_) * 4 > slots_.size()) {
      slots_.assign(slots_.size() * 4, -1);
      for (Code known = 0; known < code; ++known) slot_of(label_of(known), label_of) = known;
      slot_of(label, label_of) = code;
    }
    return code;
  }

 private:
  static std::uint64_t hash_of(std::string_view label) {
    std::uint64_t hash = 0;
    const auto absorb = [&hash](std::uint64_t word) {
      hash = (hash ^ word) * 0x9e3779b97f4a7c15;
      hash ^= hash >> 32;
    };
    std::size_t i = 0;
    for (std::uint64_t word; i + 8 <= label.size(); i += 8) {
      std::memcpy(&word, label.data() + i, 8);
      absorb(word);
    }
    std::uint64_t rest = 0;
    for (; i < label.size(); ++i) rest = rest << 8 | static_cast<unsigned char>(label[i]);
    absorb(rest);
    return hash;
  }

  template <class LabelOf>
  Code& slot_of(std::string_view label, const LabelOf& label_of) {
    for (std::uint64_t at = hash_of(label);; ++at) {
      Code& slot = slots_[at & (slots_.size() - 1)];
      if (slot < 0 || label == label_of(slot)) return slot;
    }
  }

  // Roomy, because a collision among a few labels costs a mispredicted branch in many rows.
  std::vector<Code> slots_ = std::vector<Code>(1024, -1);
  Code size_ = 0;
};

}  // namespace oneway
