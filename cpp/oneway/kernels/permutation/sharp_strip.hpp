// Some responses of a tile in double precision, for scores whose outliers drown the others in 16 bits.
#pragma once

#include "oneway/kernels/permutation/tile.hpp"

namespace oneway::permutation {

// So few that a few hundred rows of them stay in the first-level cache.
inline constexpr std::size_t kSharpWidth = 16;

struct alignas(kLogicalBytes) SharpRow {
  double lane[kSharpWidth];
};

// It uses the first kSharpWidth of any Lanes.
struct SharpStrip {
  const SharpRow* rows;
  const TileBatch<double>* batch;
  const GroupLanes<double>* group_lanes;
  std::uint64_t in_use;
  Lanes<double>*sums, *squares;  // Scratch, one for each group. No squares but for Welch.
};

// As screen_tile. `dealt` lists every group: a total less the other groups would carry an outlier's rounding.
template <Isa>
std::size_t screen_sharp_strip(const SharpStrip& strip, const Dealt& dealt, const double* bars, bool misses_matter,
                               Lanes<std::int64_t>& hits, Event<double>* events);

}  // namespace oneway::permutation
