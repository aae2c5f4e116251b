// The Monte-Carlo permutation test of one simulated data set after another.
#pragma once

#include <span>

#include "oneway/parallel.hpp"
#include "oneway/permutation/design.hpp"
#include "oneway/random.hpp"

namespace oneway::simulation {

// The test rejects when at most `most_hits` of `resamples` random arrangements reach the observed F.
struct PermutationRule {
  std::uint64_t resamples = 0, most_hits = 0;
};

class PermutationTest {
 public:
  // `labels` has the group of each observation, in rising order.
  PermutationTest(std::span<const Code> labels, PermutationRule rule);

  // Stops as soon as the arrangements left cannot change the answer.
  bool rejects(std::span<const double> values, Key key, Worker& worker) const;

 private:
  permutation::Design design_;
  PermutationRule rule_;
};

}  // namespace oneway::simulation
