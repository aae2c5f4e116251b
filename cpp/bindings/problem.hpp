// A permutation problem as Python passes it.
#pragma once

#include <tuple>

#include "bindings/binding.hpp"
#include "oneway/permutation/problem.hpp"
#include "oneway/permutation/share.hpp"

namespace oneway::bindings {

// values, codes, the number of groups, stratum codes (empty for none) and the statistic's number.
using ProblemArguments = std::tuple<ResponseArray, Array<Code>, std::size_t, Array<Code>, int>;

// draws, draws per block, and the first block and the one after the last.
using ShareArguments = std::tuple<std::uint64_t, std::uint64_t, std::uint64_t, std::uint64_t>;

inline permutation::Share to_share(const ShareArguments& arguments) {
  const auto [draws, per_block, first, last] = arguments;
  return {draws, per_block, first, std::max(first, last)};
}

// Made with the GIL held; its methods need none.
struct ProblemView {
  explicit ProblemView(const ProblemArguments& arguments)
      : responses(responses_of(std::get<0>(arguments), std::get<1>(arguments))),
        groups{view(std::get<1>(arguments)), std::get<2>(arguments)},
        strata(view(std::get<3>(arguments))),
        statistic(permutation::Statistic(std::get<4>(arguments))) {}

  permutation::Design design() const { return {groups, strata}; }
  permutation::Problem problem() const { return {responses, design(), statistic}; }

  Responses responses;
  Groups groups;
  std::span<const Code> strata;
  permutation::Statistic statistic;
};

}  // namespace oneway::bindings
