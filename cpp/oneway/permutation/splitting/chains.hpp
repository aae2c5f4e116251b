// A population of arrangements, and moves that keep it uniform over those above a level.
#pragma once

#include <array>
#include <new>

#include "oneway/parallel.hpp"
#include "oneway/permutation/splitting/terrain.hpp"
#include "oneway/random.hpp"

namespace oneway::permutation {

// A vector that straddles two cache lines is slow to store and load again.
template <class T>
struct LineAllocator {
  using value_type = T;
  static constexpr std::align_val_t kLine{kLogicalBytes};

  T* allocate(std::size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), kLine)); }
  void deallocate(T* memory, std::size_t) { ::operator delete(memory, kLine); }
  bool operator==(const LineAllocator&) const = default;
};

template <class T>
using Lanes = std::vector<T, LineAllocator<T>>;

using Heights = std::array<double, kChains>;

// Every move is its own inverse, and is taken only if it ends above the level. It therefore permutes the arrangements
// above the level, and chains that share their moves stay as independent as they began.
class Chains {
 public:
  // Independent, uniform arrangements.
  Chains(const Terrain& terrain, Stream& stream, Worker& worker);

  // `taken` receives, by swap, the number of chains that it changed.
  void swap(std::span<const Swap> swaps, double level, std::uint8_t* taken);

  // Swaps cannot change the order of well-separated groups. This takes a run of groups, in order of their means, and
  // reverses their labels over the positions that they hold between them.
  void reverse_groups(double level, Stream& stream);

  Heights heights();
  Totals exact_totals(std::size_t chain);

  // Sets some chains from `source`, which may be this.
  struct Copy {
    std::size_t from, to;
  };
  void copy(const Chains& source, std::span<const Copy> copies);

 private:
  ChainLanes lanes();
  // Marks, by group, those whose means have the `length` ranks from `first`.
  void mark_run(std::size_t chain, std::size_t first, std::size_t length, std::uint8_t* in_run);
  // Within each stratum: the marked groups' lowest and highest positions, then the next two, and so on.
  template <class Visit>
  void for_each_mirrored_pair(std::size_t chain, const std::uint8_t* in_run, Visit&& visit);
  Code& label(std::size_t at, std::size_t chain) { return labels_[at * kChains + chain]; }
  void add(std::size_t chain, Code group, double value, double square);
  double square_at(std::size_t at) const { return terrain_->squares.empty() ? 0 : terrain_->squares[at]; }

  const Terrain* terrain_;
  Worker* worker_;
  Lanes<Code> labels_;
  Lanes<double> totals_, scratch_;
  std::vector<std::uint32_t> members_;
  std::vector<std::pair<double, Code>> filled_;  // The groups that are not empty, with room for their means.
};

void shuffle(std::span<Code> labels, Stream& stream);

}  // namespace oneway::permutation
