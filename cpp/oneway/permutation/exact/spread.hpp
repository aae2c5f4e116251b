// The ways to spread some labels over cells that each hold only so many.
#pragma once

#include <algorithm>
#include <numeric>

#include "oneway/permutation/design.hpp"

namespace oneway::permutation {

// How many labels each group has.
using Counts = std::vector<std::int64_t>;

// Calls `visit` in lexicographic order with `counts` raised by `total` labels that the `cells` have room for.
template <class Visit>
void spread(std::span<const Cell> cells, std::int64_t total, Counts& counts, Visit&& visit) {
  if (cells.empty()) return visit();
  const auto here = static_cast<std::int64_t>(cells[0].size());
  const auto later = static_cast<std::int64_t>(cells.back().end - cells[0].end);
  for (std::int64_t count = std::max<std::int64_t>(total - later, 0); count <= std::min(total, here); ++count) {
    counts[cells[0].group] += count;
    spread(cells.subspan(1), total - count, counts, visit);
    counts[cells[0].group] -= count;
  }
}

// By total: how many times `spread` calls.
inline std::vector<double> spreads_by_total(std::span<const Cell> cells) {
  const std::size_t size = cells.back().end - cells[0].begin;
  std::vector<double> ways(size + 1);
  ways[0] = 1;
  for (const Cell& cell : cells) {
    std::partial_sum(ways.begin(), ways.end(), ways.begin());
    for (std::size_t m = size; m > cell.size(); --m) ways[m] -= ways[m - cell.size() - 1];
  }
  // The upper half mirrors the lower, and has lost more to cancellation.
  std::copy_n(ways.begin(), ways.size() / 2, ways.rbegin());
  return ways;
}

}  // namespace oneway::permutation
