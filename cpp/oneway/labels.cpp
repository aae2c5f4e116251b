#include "oneway/labels.hpp"

#include <algorithm>
#include <atomic>
#include <cstring>
#include <stdexcept>

namespace oneway {
namespace {

constexpr std::size_t kPieceRows = 1 << 16;
constexpr std::uint64_t kLargestTable = 1 << 17;

std::uint64_t hash_bytes(const char* bytes, std::size_t width) {
  std::uint64_t hash = 0;
  const auto absorb = [&hash](std::uint64_t word) {
    hash = (hash ^ word) * 0x9e3779b97f4a7c15;
    hash ^= hash >> 32;
  };
  std::size_t i = 0;
  for (std::uint64_t word; i + 8 <= width; i += 8) {
    std::memcpy(&word, bytes + i, 8);
    absorb(word);
  }
  std::uint64_t rest = 0;
  for (; i < width; ++i) rest = rest << 8 | static_cast<unsigned char>(bytes[i]);
  absorb(rest);
  return hash;
}

// Open addressing from a label's bytes to its code.
class LabelTable {
 public:
  LabelTable(const char* labels, std::size_t width) : labels_(labels), width_(width), slots_(64, -1) {}

  Code code_of(std::size_t row) {
    Code& slot = slot_of(row);
    if (slot >= 0) return slot;
    if (first_rows.size() == INT32_MAX) throw std::length_error("there are more than 2^31 groups");
    const Code code = slot = static_cast<Code>(first_rows.size());
    first_rows.push_back(static_cast<std::int64_t>(row));
    if (first_rows.size() * 4 > slots_.size()) {
      slots_.assign(slots_.size() * 4, -1);
      for (Code known = 0; known <= code; ++known) slot_of(static_cast<std::size_t>(first_rows[known])) = known;
    }
    return code;
  }

  std::vector<std::int64_t> first_rows;

 private:
  Code& slot_of(std::size_t row) {
    const char* const label = labels_ + row * width_;
    for (std::uint64_t at = hash_bytes(label, width_);; ++at) {
      Code& slot = slots_[at & (slots_.size() - 1)];
      if (slot < 0 || std::memcmp(label, labels_ + first_rows[slot] * width_, width_) == 0) return slot;
    }
  }

  const char* labels_;
  std::size_t width_;
  std::vector<Code> slots_;
};

}  // namespace

std::optional<std::vector<std::int64_t>> code_integers(std::span<const std::int64_t> labels, std::span<Code> codes,
                                                       const Control& control) {
  // The table starts at the least of a few labels, so that 0..k-1 or 1..k need no second pass over the rows. Offsets
  // wrap, and those below the guess stand in the table's upper half.
  const std::uint64_t size = std::min(kLargestTable, std::uint64_t{1} << (66 - __builtin_clzll(labels.size() | 64)));
  std::int64_t base = labels.empty() ? 0 : labels[0];
  for (const std::int64_t label : labels.first(std::min(labels.size(), kPieceRows))) base = std::min(base, label);
  if (base < INT64_MIN / 2 || base > INT64_MAX / 2) return std::nullopt;

  std::vector<char> seen(size);
  std::atomic<bool> too_far{false};
  run_blocks(0, (labels.size() + kPieceRows - 1) / kPieceRows, control, [&](Worker& worker) {
    std::vector<Code> seen_here(size);
    while (const auto piece = worker.next()) {
      if (too_far) return;
      const std::size_t begin = *piece * kPieceRows, rows = std::min(kPieceRows, labels.size() - begin);
      const std::int64_t* const from = labels.data() + begin;
      Code *const to = codes.data() + begin, *const marks = seen_here.data();
      const std::uint64_t origin = static_cast<std::uint64_t>(base), mask = size - 1, half = size / 2;
      std::uint64_t reach = 0;
      for (std::size_t i = 0; i < rows; ++i) {
        const std::uint64_t offset = static_cast<std::uint64_t>(from[i]) - origin;
        reach |= offset + half;
        marks[offset & mask] = 1;
        to[i] = static_cast<Code>(offset & mask);
      }
      if (reach > mask) too_far = true;
    }
    const auto lock = worker.exclusive();
    for (std::size_t i = 0; i < size; ++i) seen[i] |= static_cast<char>(seen_here[i]);
  });
  if (too_far) return std::nullopt;

  std::vector<std::int64_t> levels;
  std::vector<Code> mapping(size);
  bool unchanged = true;
  const auto half = static_cast<std::int64_t>(size / 2);
  for (std::int64_t offset = -half; offset < half; ++offset) {
    const std::size_t slot = static_cast<std::uint64_t>(offset) & (size - 1);
    if (!seen[slot]) continue;
    unchanged &= slot == levels.size();
    mapping[slot] = static_cast<Code>(levels.size());
    levels.push_back(base + offset);
  }
  if (!unchanged) recode(codes, mapping, control);
  return levels;
}

std::vector<std::int64_t> code_bytes(const char* labels, std::size_t width, std::span<Code> codes) {
  LabelTable table(labels, width);
  for (std::size_t row = 0; row < codes.size(); ++row) codes[row] = table.code_of(row);
  return std::move(table.first_rows);
}

void recode(std::span<Code> codes, std::span<const Code> mapping, const Control& control) {
  for_each_piece(codes.size(), kPieceRows, control, [&](std::size_t begin, std::size_t end) {
    for (Code& code : codes.subspan(begin, end - begin)) code = code < 0 ? -1 : mapping[static_cast<std::size_t>(code)];
  });
}

}  // namespace oneway
