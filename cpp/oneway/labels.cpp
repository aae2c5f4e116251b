#include "oneway/labels.hpp"

#include <algorithm>
#include <atomic>

#include "oneway/isa.hpp"
#include "oneway/kernels/labels.hpp"
#include "oneway/label_table.hpp"
#include "oneway/pages.hpp"

namespace oneway {
namespace {

constexpr std::size_t kPieceRows = 1 << 16, kRunRows = 1 << 12;
constexpr std::uint64_t kLargestTable = 1 << 17;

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
  const std::size_t piece_rows = rows_per_fresh_piece(labels.size());
  run_blocks(0, (labels.size() + piece_rows - 1) / piece_rows, control, [&](Worker& worker) {
    std::vector<char> seen_here(size);
    Code known = 0;  // Every code below this has been seen.
    while (const auto piece = worker.next()) {
      const std::size_t end = std::min<std::size_t>(labels.size(), (*piece + 1) * piece_rows);
      for (std::size_t begin = *piece * piece_rows; begin < end && !too_far; begin += kRunRows) {
        const std::span<Code> run = codes.subspan(begin, std::min(kRunRows, end - begin));
        const Offsets found =
            dispatch([&]<Isa isa> { return write_offsets<isa>(&labels[begin], run.size(), base, size, run.data()); });
        if (!found.fit) too_far = true;
        if (found.largest < known) continue;
        char* const marks = seen_here.data();
        for (const Code code : run) marks[code] = 1;
        while (static_cast<std::size_t>(known) < size && marks[known]) ++known;
      }
    }
    const auto lock = worker.exclusive();
    for (std::size_t i = 0; i < size; ++i) seen[i] |= seen_here[i];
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
  LabelTable table;
  std::vector<std::int64_t> first_rows;
  const auto label_at = [&](std::size_t row) { return std::string_view(labels + row * width, width); };
  for (std::size_t row = 0; row < codes.size(); ++row) {
    codes[row] = table.code_of(label_at(row), [&](Code code) { return label_at(first_rows[code]); });
    if (codes[row] == std::ssize(first_rows)) first_rows.push_back(static_cast<std::int64_t>(row));
  }
  return first_rows;
}

void recode(std::span<Code> codes, std::span<const Code> mapping, const Control& control) {
  for_each_piece(codes.size(), kPieceRows, control, [&](std::size_t begin, std::size_t end) {
    for (Code& code : codes.subspan(begin, end - begin)) code = code < 0 ? -1 : mapping[static_cast<std::size_t>(code)];
  });
}

}  // namespace oneway
