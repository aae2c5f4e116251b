// The strengths of a side's patterns, and how many pairs from two sides reach the observed strength together.
#pragma once

#include "oneway/kernels/exact/screen.hpp"

namespace oneway {

// Lists of strengths can be read to the next multiple of this.
inline constexpr std::size_t kPairPadding = 16;

struct Patterns {
  const double* members;  // 1 or 0 at [group][place][pattern], for every group but the last.
  const double* inverse_sizes;
  std::size_t groups, places, stride;
};

// The score at one place has risen.
struct Change {
  std::size_t offset;  // The place times the stride.
  double rise;
};

struct Strengths {
  const double* values;
  std::size_t size;
  double least, most;
};

// Brings `sums`, at [group][pattern], up to date and writes each pattern's sum of S^2/n to `out`.
template <Isa>
Strengths update_strengths(const Patterns& patterns, const Change* changes, std::size_t changed, double total,
                           double* sums, double* out);

// `scratch` holds kPairScratch lists, each 2 * kPairPadding longer than the longer of the two when padded.
inline constexpr std::size_t kPairScratch = 5;

// The pairs whose sum is above the band, but for all pairs of each item of `many` that is in doubt.
template <Isa>
std::uint64_t count_pairs(const Strengths& few, const Strengths& many, Band band, std::int32_t* scratch, Doubt doubt);

}  // namespace oneway
