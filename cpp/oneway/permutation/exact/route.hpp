// A way to count the arrangements that reach the observed statistic.
#pragma once

#include <memory>

#include "oneway/kernels/exact/screen.hpp"
#include "oneway/parallel.hpp"
#include "oneway/permutation/exact/count.hpp"
#include "oneway/permutation/problem.hpp"

namespace oneway::permutation {

// An estimate from the problem alone, so that every machine picks the same route. Times are nanoseconds on one
// nominal core.
struct Cost {
  double time;
  double setup = 0;  // The part of `time` that is spent in prepare().
  double bytes = 0;
};

// A route that would need more memory than this is not taken.
inline constexpr double kMostBytes = 2e9;

// Making a route only plans it, and is cheap. The problem must outlive it.
class Route {
 public:
  virtual ~Route() = default;
  virtual Cost cost() const = 0;

  // Returns the number of pieces, which depends on the problem alone.
  virtual std::uint64_t prepare(const Control& control) = 0;

  virtual Count count(std::uint64_t piece, Worker& worker) const = 0;
};

// Each returns null for a problem that it does not suit.
std::unique_ptr<Route> by_listing(const Problem& problem);
std::unique_ptr<Route> by_halves(const Problem& problem);
std::unique_ptr<Route> by_sides(const Problem& problem);
std::unique_ptr<Route> by_groupwise(const Problem& problem);
std::unique_ptr<Route> by_peeling(const Problem& problem);

// The statistics of a range of the listing route's pieces, one for each arrangement that Enumeration visits.
std::vector<double> listed_statistics(const Problem& problem, std::uint64_t first, std::uint64_t last,
                                      const Control& control);

// A run of `size` items cut into pieces of about equal length.
struct Pieces {
  // As many as keep each piece long enough to be worth starting, when all take `time`.
  Pieces(double size, double time);

  std::uint64_t begin(std::uint64_t piece) const { return part_of(size, piece, count); }
  std::uint64_t end(std::uint64_t piece) const { return begin(piece + 1); }

  static std::uint64_t part_of(std::uint64_t whole, std::uint64_t part, std::uint64_t parts) {
    return static_cast<std::uint64_t>(static_cast<unsigned __int128>(whole) * part / parts);
  }

  std::uint64_t size, count;
};

// The band for a sum of S^2/n whose root is computed to within `error`, and is then squared and added up in doubles.
Band band_for(const Problem& problem, double error);

// How many arrangements differ from a given one only by swaps of these twins, itself included.
Count symmetry_of(std::span<const Code> twins);

// A binomial coefficient for estimates: exact when small, infinite when huge.
double choose(std::int64_t n, std::int64_t r);

// `call` must outlive the result.
template <class Call>
Doubt doubt_of(Call& call) {
  return {&call, [](void* context, std::size_t index) { (*static_cast<Call*>(context))(index); }};
}

}  // namespace oneway::permutation
