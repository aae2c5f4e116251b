// What splitting climbs: a height that follows the statistic closely, in doubles, and has no wide plateau.
#pragma once

#include "oneway/kernels/splitting.hpp"
#include "oneway/permutation/problem.hpp"

namespace oneway::permutation {

// Positions here keep the design's strata, but are in order of score within each.
//
// Tied scores are moved slightly apart. A plateau of the statistic then slopes towards the arrangements in which the
// misplaced members are neighbours, and a short swap leads on from those. Only the Judge says what reaches the
// observed statistic, so this changes the way up and not the answer.
struct Terrain {
  // The problem is not trivial, and outlives this.
  explicit Terrain(const Problem& problem);

  const Stratum& stratum_at(std::size_t at) const { return design.strata[stratum_of[at]]; }

  const Design& design;
  const Judge& judge;
  std::vector<std::int64_t> scores;
  std::vector<double> values, squares;  // As ChainLanes wants them.
  std::vector<GroupFactors> factors;
  std::size_t filled_groups = 0;
  bool is_balanced = true;  // Renaming the groups changes no height, so no order of them is better than another.
  std::vector<std::uint32_t> movable;     // The positions whose stratum holds two groups.
  std::vector<std::uint32_t> stratum_of;  // By position.
  // No arrangement at or below the first height reaches the observed statistic, and all above the second do.
  double summit, surely_reaches;
};

}  // namespace oneway::permutation
