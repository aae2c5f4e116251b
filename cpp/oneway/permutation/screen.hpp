// Sets up a lane of a Screen, so that what it settles is what the judge would say.
#pragma once

#include "oneway/kernels/permutation/screen.hpp"
#include "oneway/permutation/judge.hpp"

namespace oneway::permutation {

// The kernels work on scores times `unit`. In those units, `scores` and `squares` bound the root sum of squared errors
// of the values that they add up, the rounding of the additions included. For Welch, each value and square may also be
// off by a `fraction` of itself, of at most 1/64.
struct Narrowing {
  double unit, scores, squares, fraction = 0;
};

template <class Real>
void set_screen(Screen<Real>& screen, std::size_t lane, const Gauge& gauge, std::size_t groups, Narrowing narrowing);

// `groups` has an entry for each size.
template <class Real>
void set_sizes(GroupLanes<Real>* groups, std::size_t lane, std::span<const std::int64_t> sizes);

// Bounds on the root of the observed strength in the narrowing's units, widened by its error. The root is a length, so
// the errors' own length bounds its error.
struct Roots {
  double above, below;
};
Roots roots_of(const Gauge& gauge, Narrowing narrowing);

Cutoffs cutoffs_of(const Gauge& gauge, Narrowing narrowing);

// A number of that precision which is at least `value`, or at most.
template <class Real = float>
Real float_above(double value);

template <>
float float_above(double value);
template <>
double float_above(double value);

template <class Real = float>
Real float_below(double value) {
  return -float_above<Real>(-value);
}

}  // namespace oneway::permutation
