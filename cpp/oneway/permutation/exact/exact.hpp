// Exact permutation tests of one response.
#pragma once

#include "oneway/permutation/exact/route.hpp"

namespace oneway::permutation {

// In the order of the Python names.
enum class RouteName { listing, whole, halves, sides, groupwise, peeling };

// By route, and infinite for one that does not suit.
std::vector<Cost> costs_of(const Problem& problem);

// Blocks [first, last) of the `count` equal blocks into which the work is cut.
struct Blocks {
  std::uint64_t first, last, count;
};

ExactSum count_exactly(const Problem& problem, RouteName name, Blocks blocks, const Control& control);

// The statistics in these blocks of the listing route.
std::vector<double> list_exactly(const Problem& problem, Blocks blocks, const Control& control);

}  // namespace oneway::permutation
