// An arrangement with a constant group has no Welch statistic, and counts as reaching the observed one. No climb
// leads to these, so their chance is found apart.
#pragma once

#include "oneway/parallel.hpp"
#include "oneway/permutation/splitting/terrain.hpp"
#include "oneway/random.hpp"

namespace oneway::permutation {

class ConstantGroups {
 public:
  explicit ConstantGroups(const Terrain& terrain);

  // Always false unless the statistic is Welch's.
  bool are_possible() const { return !events_.empty(); }

  // The logarithm of an unbiased estimate of the chance that some group is constant, by Karp and Luby's method: draw
  // an event by its chance, then an arrangement in it, and share that among all the events it belongs to.
  double log_chance(Stream& stream, Worker& worker) const;

 private:
  // Every member of the group has this score.
  struct Event {
    Code group;
    std::int64_t score;
  };

  std::span<const std::int64_t> tied(const Stratum& stratum, std::int64_t score) const;
  std::vector<Code> arrangement_in(Event event, Stream& stream) const;
  double count_constant(const std::vector<Code>& labels) const;

  const Terrain& terrain_;
  std::vector<Event> events_;
  std::vector<double> cumulative_;  // Of the events' chances, in units of the largest.
  double log_largest_;
};

}  // namespace oneway::permutation
