#include "oneway/ranks.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <numeric>

#include "oneway/moments.hpp"

namespace oneway {
namespace {

constexpr int kDigitBits = 11;
constexpr std::size_t kInsertionSize = 24, kRowsPerBlock = 1 << 15;
// Neighbouring doubles have neighbouring keys, and rounding parts two values by no more steps than this.
constexpr std::uint64_t kRoundingSteps = 2;

void insertion_sort(std::span<Keyed> items) {
  for (std::size_t i = 1; i < items.size(); ++i) {
    const Keyed item = items[i];
    std::size_t at = i;
    for (; at > 0 && items[at - 1].key > item.key; --at) items[at] = items[at - 1];
    items[at] = item;
  }
}

using BucketEnds = std::array<std::size_t, (1 << kDigitBits) + 1>;

// Orders the items by the leading digit of the range that their keys span. Returns the number of buckets that are
// left to sort, of which bucket b ends at ends[b].
std::size_t distribute(std::span<Keyed> items, std::span<Keyed> scratch, BucketEnds& ends) {
  std::uint64_t low = items[0].key, high = low;
  for (const Keyed& item : items) low = std::min(low, item.key), high = std::max(high, item.key);
  if (low == high) return 0;
  const int bits = std::min(kDigitBits, static_cast<int>(std::bit_width(items.size())));
  const int shift = std::max(0, static_cast<int>(std::bit_width(high - low)) - bits);
  const std::size_t buckets = ((high - low) >> shift) + 1;
  std::fill_n(ends.begin(), buckets + 1, 0);
  for (const Keyed& item : items) ++ends[((item.key - low) >> shift) + 1];
  std::partial_sum(ends.begin(), ends.begin() + buckets, ends.begin());
  for (const Keyed& item : items) scratch[ends[(item.key - low) >> shift]++] = item;
  std::copy_n(scratch.begin(), items.size(), items.begin());
  return shift == 0 ? 0 : buckets;
}

bool differ_only_by_rounding(double low, double high) {
  return without_noise({2, low, 0, 1, 0, low, high}).squares == 0;
}

// Gives one key to each cluster of values that is no wider than rounding. A wider one is real data of little
// precision, and tying part of it would depend on the end from which one starts.
void tie_rounded_values(std::span<Keyed> sorted, Responses responses, std::size_t column) {
  for (std::size_t begin = 0, end = 1; begin < sorted.size(); begin = end++) {
    while (end < sorted.size() && sorted[end].key - sorted[end - 1].key <= kRoundingSteps) ++end;
    const Keyed first = sorted[begin], last = sorted[end - 1];
    if (first.key != last.key && differ_only_by_rounding(responses(first.row, column), responses(last.row, column))) {
      for (std::size_t i = begin; i < end; ++i) sorted[i].key = first.key;
    }
  }
}

}  // namespace

void sort_by_key(std::span<Keyed> items, std::span<Keyed> scratch, const Control& control) {
  if (items.size() <= kInsertionSize) return insertion_sort(items);
  BucketEnds ends;
  const std::size_t buckets = distribute(items, scratch, ends);
  const auto sort_buckets = [&](std::size_t first, std::size_t last) {
    for (std::size_t bucket = first; bucket < last; ++bucket) {
      const std::size_t begin = bucket == 0 ? 0 : ends[bucket - 1], size = ends[bucket] - begin;
      if (size > kInsertionSize) {
        sort_by_key(items.subspan(begin, size), scratch.subspan(begin, size));
      } else if (size > 1) {
        insertion_sort(items.subspan(begin, size));
      }
    }
  };
  if (items.size() < kRowsPerBlock) return sort_buckets(0, buckets);
  for_each_piece(buckets, 1, control, sort_buckets);
}

std::vector<std::int64_t> sorted_rows(std::span<const double> values, const Control& control) {
  std::vector<std::int64_t> rows;
  rows.reserve(values.size());
  for (const Keyed& item : sorted_items(values, control)) rows.push_back(static_cast<std::int64_t>(item.row));
  return rows;
}

void mid_ranks(Responses responses, std::span<const Code> codes, Matrix<double> out, const Control& control) {
  const std::size_t rows = responses.rows, columns = responses.columns, band = kRowsPerBlock / (rows + 1) + 1;
  const Control within_column = columns == 1 ? control : Control{};
  run_blocks(0, (columns + band - 1) / band, control, [&](Worker& worker) {
    const std::unique_ptr<Keyed[]> room(new Keyed[2 * rows]);
    while (const auto block = worker.next()) {
      for (std::size_t column = *block * band; column < std::min<std::size_t>(columns, (*block + 1) * band); ++column) {
        std::size_t used = 0;
        for (std::size_t row = 0; row < rows; ++row) {
          const double value = responses(row, column);
          if (codes[row] < 0 || std::isnan(value)) {
            out(row, column) = NAN;
          } else {
            room[used++] = {key_of(value), row};
          }
        }
        const std::span<Keyed> items(room.get(), used);
        sort_by_key(items, {room.get() + rows, used}, within_column);
        tie_rounded_values(items, responses, column);
        assign_twice_mid_ranks(
            items, [&](std::size_t row, std::int64_t twice) { out(row, column) = 0.5 * static_cast<double>(twice); });
      }
    }
  });
}

}  // namespace oneway
