// Medians by group.
#pragma once

#include <vector>

#include "oneway/parallel.hpp"
#include "oneway/sample.hpp"

namespace oneway {

// The median is `lower + half_gap`: the lower middle value, and half the way to the upper. The two are kept apart
// because their sum would be rounded under a large offset.
struct Medians {
  std::vector<double> lower, half_gap;
};

// Element [response * groups.count + group], which is NaN for a group without observations.
Medians grouped_medians(Responses responses, Groups groups, const Control& control);

}  // namespace oneway
