// Some of the groups, and every way to share out among them the scores that they are dealt.
#pragma once

#include "oneway/kernels/exact/pairs.hpp"
#include "oneway/permutation/exact/route.hpp"

namespace oneway::permutation {

std::int64_t places_of(std::span<const Code> groups, const Design& design);

// The number of patterns: ways to give each place a group, up to swaps of twins. Twins are adjacent in `groups`.
double patterns_of(std::span<const Code> groups, const Design& design);

struct Side {
  // With `by_opening`, patterns are ordered by the place at which the last group first appears.
  Side(std::vector<Code> groups, const Design& design, bool by_opening, const Control& control);

  std::vector<Code> groups;
  std::vector<double> inverse_sizes;
  std::size_t places, patterns, stride;  // `stride` is `patterns` padded to whole vectors.
  // 1 or 0 at [group][place][pattern], for every group but the last. The padding repeats the last pattern.
  std::vector<double> members;
  // By t: how many patterns have the last group within the first t places. All of them, unless `by_opening`.
  std::vector<std::size_t> open_by;
  Count symmetry;
};

// One thread's view of a side, which follows the deals and keeps each pattern's sums.
class Hand {
 public:
  explicit Hand(const Side& side);

  // Takes up the scores at `positions`, and returns the least strength that any way to share them out could have.
  double take(std::span<const double> scores) {
    total_ = 0;
    for (std::size_t place = 0; place < values_.size(); ++place) total_ += values_[place] = scores[positions[place]];
    return total_ * total_ / static_cast<double>(values_.size());
  }

  Strengths strengths();
  void add_to(Totals& totals, std::size_t pattern, const Scores& scores) const;

  std::vector<std::size_t> positions;  // By place, and one to spare.
  std::size_t used;                    // The patterns that count in this deal.

 private:
  const Side& side_;
  double total_ = 0;
  std::vector<double> values_, summed_, sums_, strengths_;
  std::vector<Change> changes_;
};

}  // namespace oneway::permutation
