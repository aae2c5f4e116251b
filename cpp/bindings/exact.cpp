#include "oneway/permutation/exact/exact.hpp"

#include <array>

#include "bindings/problem.hpp"

namespace oneway::bindings {
namespace {

using permutation::Blocks;
using permutation::RouteName;

// The first block, the one after the last, and how many there are in all.
using BlockRange = std::array<std::uint64_t, 3>;

Blocks blocks_of(BlockRange range) {
  const auto [first, last, count] = range;
  if (first > last || last > count || count == 0) throw std::invalid_argument("these blocks are not in the plan");
  return {first, last, count};
}

std::vector<std::array<double, 3>> costs(const ProblemArguments& arguments) {
  const ProblemView given(arguments);
  return without_gil([&] {
    std::vector<std::array<double, 3>> found;
    for (const auto& cost : permutation::costs_of(given.problem()))
      found.push_back({cost.time, cost.setup, cost.bytes});
    return found;
  });
}

Array<std::int64_t> count(const ProblemArguments& arguments, int route, BlockRange range, unsigned threads,
                          const py::object& progress) {
  const ProblemView given(arguments);
  const Control control = control_for(threads, progress);
  return to_array(without_gil(
      [&] { return permutation::count_exactly(given.problem(), RouteName(route), blocks_of(range), control).digits; }));
}

Array<double> statistics(const ProblemArguments& arguments, BlockRange range, unsigned threads,
                         const py::object& progress) {
  const ProblemView given(arguments);
  const Control control = control_for(threads, progress);
  return to_array(without_gil([&] { return permutation::list_exactly(given.problem(), blocks_of(range), control); }));
}

const Submodule exact("exact", [](py::module_& module) {
  module.def("costs", &costs, "problem"_a);
  module.def("count", &count, "problem"_a, "route"_a, "blocks"_a, "threads"_a, "progress"_a);
  module.def("statistics", &statistics, "problem"_a, "blocks"_a, "threads"_a, "progress"_a);
});

}  // namespace
}  // namespace oneway::bindings
