// Screening: cheap bounds on an arrangement's strength settle all but the near-ties.
#pragma once

#include "oneway/kernels/target.hpp"

namespace oneway::permutation {

// The lanes of a batch: arrangements of one response, or responses under one arrangement.
inline constexpr std::size_t kBatch = kLogicalBytes / sizeof(std::int16_t);

template <class T>
struct alignas(kLogicalBytes) Lanes {
  T lane[kBatch];
};

// A 16-bit number in both halves of a 32-bit one, which is the cheaper to broadcast.
using Doubled = std::uint32_t;
inline constexpr Doubled kDoubling = 0x10001;

// A group's size n in each lane. All are 0 where the group is empty.
template <class Real>
struct GroupLanes {
  Lanes<Real> size, root, inverse, inverse_df;
};

// Half the gap between 1 and the next number.
template <class Real>
inline constexpr Real kRounding = sizeof(Real) == sizeof(float) ? 0x1p-24 : 0x1p-53;

template <class Real>
struct Screen {
  // A lane reaches the observed strength if its lower bound is over `above`, and not if its upper is under `below`.
  Lanes<Real> above, below;
  // The sum of S^2/n, found as t, is within t * relative + absolute of the truth.
  Lanes<Real> relative, absolute;
  // For Welch: the errors of a Narrowing, and the constants k - 1 and 2 (k - 2) / (k^2 - 1).
  Lanes<Real> score_error, square_error, error_fraction, df, imbalance_weight;
};

// For a sum of S^2/n found in double precision: it reaches the observed one if it is over `hit`, and not if it is under
// `miss`.
struct Cutoffs {
  double hit, miss;
};

// One bit per lane.
struct Verdict {
  std::uint32_t reached, doubtful;
};

}  // namespace oneway::permutation
