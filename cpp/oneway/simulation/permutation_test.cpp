#include "oneway/simulation/permutation_test.hpp"

#include "oneway/permutation/problem.hpp"

namespace oneway::simulation {

using namespace permutation;

PermutationTest::PermutationTest(std::span<const Code> labels, PermutationRule rule)
    : design_({labels, static_cast<std::size_t>(labels.back()) + 1}, {}), rule_(rule) {}

bool PermutationTest::rejects(std::span<const double> values, Key key, Worker& worker) const {
  const Problem problem({values.data(), values.size(), 1, 1, 0}, design_, Statistic::f);
  if (problem.judge.is_trivial()) return false;
  Stream stream(key, 0);
  std::vector<std::int64_t> scores = problem.scores.values;
  Totals totals = problem.judge.no_totals();
  std::uint64_t hits = 0;
  for (std::uint64_t left = rule_.resamples; hits <= rule_.most_hits && hits + left > rule_.most_hits; --left) {
    totals.clear();
    for (std::size_t at = 0; at < scores.size(); ++at) {
      std::swap(scores[at], scores[at + stream.below(scores.size() - at)]);
      totals.add(design_.labels[at], scores[at]);
    }
    hits += problem.judge.reaches(totals);
    if (left % 64 == 0) worker.checkpoint();
  }
  return hits <= rule_.most_hits;
}

}  // namespace oneway::simulation
