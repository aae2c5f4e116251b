// Multilevel splitting: a tiny p-value as a product of chances that are each large enough to sample.
//
// A pilot run adapts the levels and the moves. The replicates take both as fixed, which makes each an unbiased
// estimate however slowly its chains mix.
#pragma once

#include "oneway/kernels/splitting.hpp"
#include "oneway/parallel.hpp"
#include "oneway/permutation/problem.hpp"
#include "oneway/random.hpp"

namespace oneway::permutation {

inline constexpr std::size_t kFavouredSwaps = 512;

struct Ladder {
  std::vector<double> levels;  // Rising; about a quarter of the arrangements above one are above the next.
  std::vector<Swap> favoured;  // For each level, kFavouredSwaps that did well just below it.
  bool is_cut_short = false;   // The pilot stopped because the chance of its last level is too small for a double.
};

// As logarithms, which are -infinity for 0.
struct SplittingEstimate {
  double pvalue;
  double bound;  // The chance of the highest level that was passed, in case nothing reached the observed statistic.
};

// At each level, each of kChains chains is looked at `steps` times.
Ladder find_ladder(const Problem& problem, Key key, std::size_t steps, const Control& control);

// Replicates `first` to `last` - 1.
std::vector<SplittingEstimate> climb_ladder(const Problem& problem, const Ladder& ladder, Key key, std::size_t steps,
                                            std::uint64_t first, std::uint64_t last, const Control& control);

}  // namespace oneway::permutation
