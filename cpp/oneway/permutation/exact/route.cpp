#include "oneway/permutation/exact/route.hpp"

#include <limits>

namespace oneway::permutation {

Pieces::Pieces(double size, double time)
    : size(static_cast<std::uint64_t>(size)),
      count(static_cast<std::uint64_t>(std::clamp(std::min(time / 3e5, size), 1.0, 0x1p16))) {}

Band band_for(const Problem& problem, double error) {
  const Judge& judge = problem.judge;
  const double rounding =
      4 * (static_cast<double>(problem.design.groups()) + 8) * std::numeric_limits<double>::epsilon();
  const double slack = judge.surely_above() * rounding + error * (2 * std::sqrt(judge.surely_above()) + error);
  Band band{judge.surely_below() - slack, judge.surely_above() + slack};
  // No strength lies just under the observed one, so a band moved there leaves not even the ties in doubt.
  if (4 * (band.high - band.low) < judge.resolution()) {
    band.low -= judge.resolution() / 2, band.high -= judge.resolution() / 2;
  }
  return band;
}

Count symmetry_of(std::span<const Code> twins) {
  std::vector<std::uint64_t> places(twins.size(), 1);
  Count product = 1;
  for (std::size_t group = 0; group < twins.size(); ++group) {
    if (twins[group] >= 0) product *= places[group] += places[twins[group]];
  }
  return product;
}

double choose(std::int64_t n, std::int64_t r) {
  double ways = r >= 0 && r <= n;
  for (std::int64_t i = 0; i < std::min(r, n - r) && std::isfinite(ways); ++i) {
    ways = ways * static_cast<double>(n - i) / static_cast<double>(i + 1);
  }
  return ways;
}

}  // namespace oneway::permutation
