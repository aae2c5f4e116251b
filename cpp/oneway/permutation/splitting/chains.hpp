// A population of arrangements, and moves that keep it uniform over those above a level.
#pragma once

#include <array>

#include "oneway/permutation/splitting/terrain.hpp"
#include "oneway/random.hpp"

namespace oneway::permutation {

// Every move is its own inverse, and is taken only if it ends above the level. It therefore permutes the arrangements
// above the level, and chains that share their moves stay as independent as they began.
class Chains {
 public:
  // Independent, uniform arrangements.
  Chains(const Terrain& terrain, Stream& stream);

  // `taken` receives, by swap, the number of chains that it changed.
  void swap(std::span<const Swap> swaps, double level, std::uint8_t* taken);

  // Swaps cannot change the order of well-separated groups. This takes a run of groups, in order of their means, and
  // reverses the labels over the scores that those groups would hold if they were fully apart.
  void reverse_groups(double level, Stream& stream);

  std::array<double, kChains> heights();
  Totals exact_totals(std::size_t chain) const;

  // `arrangement` holds a label for each position.
  void save(std::size_t chain, Code* arrangement) const;
  void restore(std::size_t chain, const Code* arrangement);

 private:
  ChainLanes lanes();
  // By group: -1 if its mean ranks before `first`, 1 if after `last`, or else 0.
  std::vector<int> sides_of(std::size_t chain, std::size_t first, std::size_t last);
  void reverse(std::size_t chain, const std::vector<int>& sides);
  void add(std::size_t chain, Code group, double value, double square);
  double square_at(std::size_t at) const { return terrain_.squares.empty() ? 0 : terrain_.squares[at]; }

  const Terrain& terrain_;
  std::vector<Code> labels_, filled_;
  std::vector<double> totals_, scratch_;
};

void shuffle(std::span<Code> labels, Stream& stream);

}  // namespace oneway::permutation
