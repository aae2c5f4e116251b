// Which draws share a random word.
#pragma once

#include <span>
#include <vector>

#include "oneway/kernels/permutation/draws.hpp"

namespace oneway::permutation {

// Splits the steps into words at the least expected cost. Fuller words save random bits but are rejected more often,
// and a rejection wastes the whole lane, which costs `lane_cost` vector operations.
std::vector<Word> plan_words(std::span<const std::uint16_t> bounds, double lane_cost);

}  // namespace oneway::permutation
