// Searches of weighted points: which of them, moved by a given point, reach the observed statistic?
#pragma once

#include "oneway/kernels/exact/screen.hpp"

namespace oneway {

// Box i of a level bounds the kFan boxes from i * kFan of the level below.
inline constexpr std::size_t kFan = 16;

inline constexpr std::size_t kMostGroups = 64;

// A weight as a double and modulo 2^64. The first tells whether the second is the whole of it.
struct Weight {
  double rough;
  std::uint64_t wrapped;
};

// Corners are at [box / kFan][axis][box % kFan]. The padding weighs nothing.
struct BoxLevel {
  const double *low, *high;
  const double* rough;
  const std::uint64_t* wrapped;
  std::size_t size;
};

struct Search {
  const BoxLevel* levels;  // The first holds the points.
  std::size_t depth, dimensions;
  const double* point;
  Band band;
  Doubt doubt;
};

// The weight of the points whose squared distance from the origin is above the band. The last level is one fan.
template <Isa>
Weight weigh_distant(const Search& search);

// The weight of the points whose Welch statistic is above the band. Axes are each group's sum and sum of squares.
template <Isa>
Weight weigh_welch(const Search& search, const double* sizes);

}  // namespace oneway
