// Residuals of a contiguous run of rows.
#pragma once

#include "oneway/kernels/target.hpp"

namespace oneway {

// A row's residual is ((y - mean) - mean_low) * unit * factor.
struct alignas(32) GroupFit {
  double mean, mean_low, factor, padding = 0;
};

struct ResidualRun {
  const double* values;
  const std::int32_t* codes;
  std::size_t size;
  const GroupFit* fits;  // Indexed by code, -1 included.
  double unit;           // A power of two, kept apart so that `factor` cannot overflow.
  double deleted_df;     // If not 0, each r becomes r * sqrt(deleted_df / (1 - r^2)).
  double* out;           // May be `values`.
  // If the codes are made a run at a time, the labels that they come from, to be fetched ahead.
  const std::int64_t* labels;
};

template <Isa>
void write_residuals(const ResidualRun& run);

}  // namespace oneway
