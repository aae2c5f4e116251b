#include "oneway/simulation/permutation_test.hpp"

#include "oneway/permutation/sampled/dealer.hpp"

namespace oneway::simulation {

using namespace permutation;

PermutationTest::PermutationTest(std::span<const Code> labels, PermutationRule rule)
    : design_({labels, static_cast<std::size_t>(labels.back()) + 1}, {}), rule_(rule) {}

bool PermutationTest::rejects(std::span<const double> values, Key key, Worker& worker) const {
  const Problem problem({values.data(), values.size(), 1, 1, 0}, design_, Statistic::f);
  worker.checkpoint();
  if (problem.judge.is_trivial()) return false;
  const std::unique_ptr<Deck> deck = deck_for(problem);
  const std::unique_ptr<Dealer> dealer = deck->dealer(worker);
  dealer->start(key, 0);
  std::uint64_t hits = 0;
  for (std::uint64_t left = rule_.resamples; hits <= rule_.most_hits && hits + left > rule_.most_hits;) {
    const std::uint32_t lanes = dealer->deal_at_most(left);
    hits += std::popcount(dealer->hits(lanes, problem.judge));
    left -= std::popcount(lanes);
  }
  return hits <= rule_.most_hits;
}

}  // namespace oneway::simulation
