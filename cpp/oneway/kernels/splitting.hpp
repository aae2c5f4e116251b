// Markov chains on arrangements, one in each lane.
#pragma once

#include "oneway/kernels/target.hpp"

namespace oneway {

inline constexpr std::size_t kChains = 64;

struct Swap {
  std::uint32_t first, second;
};

// With n members: 1/n, n(n - 1) and 1/(n - 1). All are 0 for an empty group.
struct GroupFactors {
  double inverse_size, pairs, inverse_df;
};

// Any sum of `values` or of `squares` is exact, so a chain's height depends on its arrangement and not on its history.
struct ChainLanes {
  const double *values, *squares;  // By position. `squares` is null unless the height is Welch's statistic.
  const GroupFactors* factors;
  std::size_t groups;
  double filled_groups;
  std::int32_t* labels;  // Positions by chains.
  double* totals;        // Groups by chains: the sums, then for Welch the sums of squares.
  double* scratch;       // Room for 3 * groups logical vectors.
};

// Each chain makes each swap in turn, unless that would leave its height at or below `level`. `taken` receives, by
// swap, the number of chains that it changed.
template <Isa>
void swap_above(const ChainLanes& lanes, const Swap* swaps, std::size_t count, double level, std::uint8_t* taken);

// Each chain's sum of S^2/n, or its Welch statistic.
template <Isa>
void chain_heights(const ChainLanes& lanes, double* heights);

}  // namespace oneway
