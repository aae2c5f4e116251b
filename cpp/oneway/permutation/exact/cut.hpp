// Where to cut the ties in two, and what counting by halves then costs.
#pragma once

#include "oneway/permutation/exact/layer.hpp"

namespace oneway::permutation {

struct Cut {
  std::size_t at = 0;    // The ties from here on are indexed, and those before are looked up in the index.
  bool streams = false;  // The last tie before the cut is never stored with the rest, where little would be joined.
  Cost cost{HUGE_VAL};
};

Cut best_cut(std::span<const Tie> ties, const Problem& problem);

}  // namespace oneway::permutation
