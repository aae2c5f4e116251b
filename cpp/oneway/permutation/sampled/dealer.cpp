#include "oneway/permutation/sampled/dealer.hpp"

#include <cmath>

namespace oneway::permutation {
namespace {

// Cycles for one stratum of one arrangement, between what AVX2 and AVX-512 take.

double walking_cost(const Stratum& stratum, const Design& design) {
  if (design.size() > kLongestWalk || design.groups() > kLargestWalk || stratum.size() > kLargestWalk) return INFINITY;
  const auto n = static_cast<double>(stratum.size()), k = static_cast<double>(design.groups());
  return n * (0.45 + 0.055 * (k - 1)) + 0.6 * k;
}

double shuffling_cost(const Stratum& stratum) {
  const std::size_t n = stratum.size();
  const double per_swap = n <= 4096 ? 3 : n <= 65536 ? 5 : n <= 1 << 21 ? 12 : 30;  // By the cache that holds them.
  return per_swap * static_cast<double>(n - largest_cell(stratum).size()) +
         6 * static_cast<double>(stratum.cells.size());
}

double binning_cost(const Stratum& stratum) {
  const auto split_bins = static_cast<double>(std::min(stratum.cells.size() - 1, kBins));
  return static_cast<double>(stratum.size()) * (2 + 0.2 * split_bins) + 8 * kBins;
}

}  // namespace

std::uint32_t ExactDealer::deal(std::uint64_t wanted) {
  lanes_ = std::min<std::uint64_t>(wanted, kBatch);
  deal_into(std::span(batch_).first(lanes_));
  return UINT32_MAX >> (kBatch - lanes_);
}

// Without a branch on each lane, which would go wrong half the time.
Verdict ExactDealer::screen() {
  std::uint32_t reached = 0, open = 0;
  for (std::size_t lane = 0; lane < lanes_; ++lane) {
    const double strength = judge_.strength(batch_[lane]);
    reached |= std::uint32_t{strength > judge_.surely_above()} << lane;
    open |= std::uint32_t{strength >= judge_.surely_below()} << lane;
  }
  return {reached, open & ~reached};
}

std::unique_ptr<Deck> deck_for(const Problem& problem) {
  double walking = 0, shuffling = 20, binning = 0;
  for (const Stratum& stratum : problem.design.strata) {
    walking += walking_cost(stratum, problem.design);
    shuffling += shuffling_cost(stratum);
    binning += binning_cost(stratum);
  }
  if (walking < std::min(shuffling, binning)) return walking_deck(problem);
  return binning < shuffling ? binning_deck(problem) : shuffling_deck(problem);
}

}  // namespace oneway::permutation
