// Which swaps to try. They never depend on a chain's arrangement, so any choice keeps the chains uniform.
#pragma once

#include "oneway/permutation/splitting/terrain.hpp"
#include "oneway/random.hpp"

namespace oneway::permutation {

// Every other swap lies near a favoured one, if there are any; the rest may be anywhere.
void propose(const Terrain& terrain, std::span<const Swap> favoured, Stream& stream, std::span<Swap> swaps);

// How far swaps have moved the chains.
class SwapRecord {
 public:
  void add(const Terrain& terrain, std::span<const Swap> swaps, std::span<const std::uint8_t> taken);

  // `count` of the swaps, each about as often as its share of the movement.
  std::vector<Swap> favourites(std::size_t count) const;

 private:
  std::vector<Swap> swaps_;
  std::vector<double> cumulative_;
};

}  // namespace oneway::permutation
