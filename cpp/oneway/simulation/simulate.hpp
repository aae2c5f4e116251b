// Monte-Carlo power: how often each test rejects on data sets drawn from a model.
#pragma once

#include <span>
#include <vector>

#include "oneway/parallel.hpp"
#include "oneway/simulation/law.hpp"
#include "oneway/simulation/permutation_test.hpp"

namespace oneway::simulation {

// `size` observations, each location + scale * (a draw from laws[law]).
struct Group {
  std::uint64_t size;
  double location, scale;
  std::size_t law;
};

struct Study {
  std::vector<Law> laws;
  std::vector<Group> groups;
  Process process;
  Rules rules;
  PermutationRule permutation;
  std::uint64_t simulations;
  Key key;
};

// Where to keep what is otherwise only counted, from the first data set of the blocks that run. Either may be empty.
struct Kept {
  std::span<double> statistics[kTests];  // One for each data set.
  std::span<double> observations;        // Each data set in turn.
};

// Data sets in each block but the last. It depends on nothing else, so a longer run begins with a shorter one's data.
std::uint64_t block_size(std::uint64_t observations);

// Throws std::invalid_argument unless the study has two groups and the blocks are among its own.
Counts simulate(const Study& study, std::uint64_t first_block, std::uint64_t last_block, const Control& control,
                const Kept& kept = {});

}  // namespace oneway::simulation
