// A pass over doubles in an order that is the same on every instruction set.
#pragma once

#include "oneway/kernels/vec.hpp"

namespace oneway {
namespace {

// Calls visit(part, vector) over the values, the last logical vector filled out with `padding`.
template <class Visit>
inline void sweep(const double* values, std::size_t n, double padding, Visit visit) {
  constexpr std::size_t kWidth = kLogicalBytes / sizeof(double);
  const auto logical = [&](const double* from) {
#pragma GCC unroll 4
    for (std::size_t part = 0; part < kParts; ++part) visit(part, load(from + part * kLanes<double>));
  };
  std::size_t i = 0;
  for (; i + kWidth <= n; i += kWidth) logical(values + i);
  if (i == n) return;
  double rest[kWidth];
  for (std::size_t lane = 0; lane < kWidth; ++lane) rest[lane] = i + lane < n ? values[i + lane] : padding;
  logical(rest);
}

}  // namespace
}  // namespace oneway
