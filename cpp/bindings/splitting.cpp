#include "oneway/permutation/splitting.hpp"

#include <algorithm>

#include "bindings/problem.hpp"

namespace oneway::bindings {
namespace {

using permutation::kFavouredSwaps;
using permutation::Ladder;

// The levels, and the favoured swaps as consecutive pairs of positions.
using LadderArrays = std::pair<Array<double>, Array<std::int64_t>>;

Ladder ladder_of(const LadderArrays& arrays, std::size_t positions) {
  const auto levels = view(arrays.first);
  const auto pairs = view(arrays.second);
  const auto is_outside = [&](std::int64_t at) { return static_cast<std::size_t>(at) >= positions; };
  if (pairs.size() != 2 * kFavouredSwaps * levels.size() || std::ranges::any_of(pairs, is_outside)) {
    throw std::invalid_argument("the ladder does not belong to this problem");
  }
  Ladder ladder{{levels.begin(), levels.end()}, {}};
  for (std::size_t i = 0; i < pairs.size(); i += 2) {
    ladder.favoured.push_back({static_cast<std::uint32_t>(pairs[i]), static_cast<std::uint32_t>(pairs[i + 1])});
  }
  return ladder;
}

std::pair<LadderArrays, bool> find_ladder(const ProblemArguments& arguments, KeyPair key, std::size_t steps) {
  const ProblemView given(arguments);
  const Control control = control_for(1);
  Ladder ladder = without_gil([&] { return permutation::find_ladder(given.problem(), to_key(key), steps, control); });
  std::vector<std::int64_t> pairs;
  for (const Swap swap : ladder.favoured) pairs.push_back(swap.first), pairs.push_back(swap.second);
  return {{to_array(std::move(ladder.levels)), to_array(std::move(pairs))}, ladder.is_cut_short};
}

std::pair<Array<double>, Array<double>> climb_ladder(const ProblemArguments& arguments, const LadderArrays& arrays,
                                                     KeyPair key, std::size_t steps, std::uint64_t first,
                                                     std::uint64_t last, unsigned threads, const py::object& progress) {
  const ProblemView given(arguments);
  const permutation::Problem problem = without_gil([&] { return given.problem(); });
  const Ladder ladder = ladder_of(arrays, problem.design.size());
  const Control control = control_for(threads, progress);
  const auto estimates = without_gil([&] {
    return permutation::climb_ladder(problem, ladder, to_key(key), steps, first, std::max(first, last), control);
  });
  std::vector<double> pvalues, bounds;
  for (const auto& estimate : estimates) pvalues.push_back(estimate.pvalue), bounds.push_back(estimate.bound);
  return {to_array(std::move(pvalues)), to_array(std::move(bounds))};
}

const Submodule splitting("splitting", [](py::module_& module) {
  module.attr("CHAINS") = kChains;
  module.def("find_ladder", &find_ladder, "problem"_a, "key"_a, "steps"_a);
  module.def("climb_ladder", &climb_ladder, "problem"_a, "ladder"_a, "key"_a, "steps"_a, "first"_a, "last"_a,
             "threads"_a, "progress"_a);
});

}  // namespace
}  // namespace oneway::bindings
