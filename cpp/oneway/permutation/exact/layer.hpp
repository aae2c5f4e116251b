// All the ways to label some of the scores, kept by what a statistic needs of them: counts and sums by group.
#pragma once

#include "oneway/permutation/exact/route.hpp"
#include "oneway/permutation/exact/spread.hpp"

namespace oneway::permutation {

// The scores of one value in one stratum. Which of them takes which label does not matter.
struct Tie {
  const Stratum* stratum;
  std::int64_t score, copies;
};

// By stratum and then by score.
std::vector<Tie> ties_of(const Problem& problem);

// The labellings that have these counts, as entries: distinct totals, and the ways to get each.
struct Table {
  std::size_t size() const { return ways.size(); }

  void add_to(Totals& totals, std::size_t entry) const {
    const std::size_t k = counts.size();
    for (std::size_t j = 0; j < k; ++j) totals.sums[j] += sums[entry * k + j];
    for (std::size_t j = 0; j < totals.squares.size(); ++j) totals.squares[j] += squares[entry * k + j];
  }

  // Sets `totals` to those of `entry` and of the one entry of `tie` together.
  void add(std::size_t entry, const Table& tie, Totals& totals) const {
    const std::size_t k = counts.size();
    for (std::size_t j = 0; j < k; ++j) totals.sums[j] = sums[entry * k + j] + tie.sums[j];
    for (std::size_t j = 0; j < tie.squares.size(); ++j) totals.squares[j] = squares[entry * k + j] + tie.squares[j];
  }

  Counts counts;
  std::vector<std::int64_t> sums;  // [entry][group]
  std::vector<Int128> squares;     // The same, for Welch only.
  std::vector<Count> ways;
};

// Tables in lexicographic order of their counts.
using Layer = std::vector<Table>;

// The labellings of `ties`, which run from one end of the design, in tables whose counts are `wanted`.
Layer layer_of(std::span<const Tie> ties, const Problem& problem, const std::function<bool(const Counts&)>& wanted,
               const Control& control);

// The labellings of one tie, whatever came before it.
Layer layer_of(const Tie& tie, const Problem& problem, const Control& control);

// Calls `visit` with each table of `a` and the table of `b` that brings its counts to `counts`, if there is one.
void for_each_match(const Layer& a, const Layer& b, const Counts& counts,
                    const std::function<void(const Table&, const Table&)>& visit);

}  // namespace oneway::permutation
