#include "oneway/permutation/splitting/proposals.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace oneway::permutation {
namespace {

// A position of the same stratum, at most `reach` away.
std::uint32_t position_near(const Terrain& terrain, std::size_t at, std::size_t reach, Stream& stream) {
  const Stratum& stratum = terrain.stratum_at(at);
  const std::size_t begin = at - std::min(reach, at - stratum.begin), end = std::min(at + reach + 1, stratum.end);
  return static_cast<std::uint32_t>(begin + stream.below(end - begin));
}

// Low levels want distant scores swapped and high levels near ones, so every scale of distance gets a turn. A position
// may draw itself: without that pause, a small design could return to its start at every look.
Swap any_swap(const Terrain& terrain, Stream& stream) {
  const std::uint32_t first = terrain.movable[stream.below(terrain.movable.size())];
  const std::size_t reach = std::size_t{2} << stream.below(std::bit_width(terrain.stratum_at(first).size()));
  return {first, position_near(terrain, first, reach, stream)};
}

Swap swap_near(const Terrain& terrain, Swap swap, Stream& stream) {
  const std::size_t reach = (std::max(swap.first, swap.second) - std::min(swap.first, swap.second)) / 4 + 1;
  return {position_near(terrain, swap.first, reach, stream), position_near(terrain, swap.second, reach, stream)};
}

}  // namespace

void propose(const Terrain& terrain, std::span<const Swap> favoured, Stream& stream, std::span<Swap> swaps) {
  for (std::size_t i = 0; i < swaps.size(); ++i) {
    swaps[i] = i % 2 && !favoured.empty() ? swap_near(terrain, favoured[stream.below(favoured.size())], stream)
                                          : any_swap(terrain, stream);
  }
}

void SwapRecord::add(const Terrain& terrain, std::span<const Swap> swaps, std::span<const std::uint8_t> taken) {
  for (std::size_t i = 0; i < swaps.size(); ++i) {
    const double movement = taken[i] * std::abs(terrain.values[swaps[i].first] - terrain.values[swaps[i].second]);
    cumulative_.push_back((cumulative_.empty() ? 0 : cumulative_.back()) + movement);
    swaps_.push_back(swaps[i]);
  }
}

std::vector<Swap> SwapRecord::favourites(std::size_t count) const {
  std::vector<Swap> chosen;
  for (std::size_t i = 0; i < count; ++i) {
    const double point = cumulative_.back() * (static_cast<double>(i) + 0.5) / static_cast<double>(count);
    chosen.push_back(swaps_[std::lower_bound(cumulative_.begin(), cumulative_.end(), point) - cumulative_.begin()]);
  }
  return chosen;
}

}  // namespace oneway::permutation
