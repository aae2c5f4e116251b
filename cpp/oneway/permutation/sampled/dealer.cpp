#include "oneway/permutation/sampled/dealer.hpp"

#include <algorithm>

namespace oneway::permutation {
namespace {

// Cycles for one arrangement, between what AVX2 and AVX-512 take.
constexpr double kPerDraw = 0.45, kPerBoundary = 0.055, kPerCell = 0.6;
constexpr double kPerSwap = 3, kPerShuffledCell = 6, kPerShuffle = 20;

}  // namespace

std::unique_ptr<Deck> deck_for(const Problem& problem) {
  const Design& design = problem.design;
  const auto k = static_cast<double>(design.groups());
  double walking = static_cast<double>(design.size()) * (kPerDraw + kPerBoundary * (k - 1)), shuffling = kPerShuffle;
  bool can_walk = design.size() <= kLongestWalk && design.groups() <= kLargestWalk;
  for (const Stratum& stratum : design.strata) {
    can_walk &= stratum.size() <= kLargestWalk;
    walking += kPerCell * k;
    shuffling += kPerSwap * static_cast<double>(stratum.size() - largest_cell(stratum).size()) +
                 kPerShuffledCell * static_cast<double>(stratum.cells.size());
  }
  return can_walk && walking < shuffling ? walking_deck(problem) : shuffling_deck(problem);
}

}  // namespace oneway::permutation
