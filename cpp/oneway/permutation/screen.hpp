// Sets up a lane of a Screen, so that what it settles is what the judge would say.
#pragma once

#include "oneway/kernels/permutation/screen.hpp"
#include "oneway/permutation/judge.hpp"

namespace oneway::permutation {

// The kernels work on scores times `unit`. In those units, `scores` and `squares` bound the root sum
// of squared errors of the values that they add up, the rounding of the additions included.
struct Narrowing {
  double unit, scores, squares;
};

// Half the gap between 1 and the next float.
inline constexpr double kFloatRounding = 0x1p-24;

void set_screen(Screen& screen, std::size_t lane, const Gauge& gauge, std::size_t groups, Narrowing narrowing);
void set_sizes(std::span<GroupLanes> groups, std::size_t lane, std::span<const std::int64_t> sizes);

// Bounds on the root of the observed strength in the narrowing's units, widened by its error. The root is a length, so
// the errors' own length bounds its error.
struct Roots {
  double above, below;
};
Roots roots_of(const Gauge& gauge, Narrowing narrowing);

Cutoffs cutoffs_of(const Gauge& gauge, Narrowing narrowing);

float float_above(double value);
float float_below(double value);

}  // namespace oneway::permutation
