// One block of simulated data sets, drawn and tested a vector at a time. Each lane is a data set.
#pragma once

#include "oneway/kernels/target.hpp"
#include "oneway/random.hpp"

namespace oneway::simulation {

// Data sets that are drawn together: one for each 32 bits of a logical vector.
inline constexpr std::size_t kBatch = kLogicalBytes / sizeof(float);

// A quantile function is tabulated in each tail from probability 2^-32 to 1/2, with 2^kSegmentBits straight pieces to
// every factor of two. The upper 16 bits of a random integer that was converted to float, less those of 1.0f, are then
// the number of its piece. The sign bit puts the upper tail's pieces at kUpperTail.
inline constexpr int kSegmentBits = 7;
inline constexpr std::size_t kBitsOfOne = 0x3f80, kUpperTail = 0x8000;

struct alignas(8) Segment {
  float intercept, slope;
};

// Continuous if it has `segments`. Otherwise it is Walker's alias table, whose column c the top `column_bits` of a
// random word pick: the draw is values[2c + 1] if the word is below limits[c], and else values[2c].
struct LawTable {
  const Segment* segments;
  const std::uint32_t* limits;
  const double* values;
  int column_bits;
  double mean, lowest, highest;
};

// Constants of the chi-squared generator: d = df / 2 - 1/3, step = 1 / sqrt(9d) and squeeze = 2^31 * 3d / 4.
struct ChiSquared {
  std::uint64_t df;
  double d;
  float step, squeeze;
};

enum class Route {
  summary,  // Independent normal errors: the mean and the sum of squares are drawn, and not the observations.
  single,   // Independent draws from a continuous law, summed in single precision.
  general,  // Anything else, in double precision.
};

// Observations are location + scale * (a draw from the law).
struct Population {
  std::uint64_t size;
  double location, scale;
  const LawTable* law;
  Route route;
  double n, per_n, per_df, standard_error;  // size, 1 / n, 1 / (n - 1) and scale / sqrt(n).
  ChiSquared chi_squared;                   // On n - 1 degrees of freedom.
};

enum class Transform { none, power, square_root, freeman_tukey, arcsine };

// What is done to every draw, in this order.
struct Process {
  double autocorrelation = 0;
  std::uint64_t burn_in = 0;  // Steps of the AR(1) series that are thrown away.
  double grid = 0;            // If not 0, a power of two that values are rounded to, so that ties survive rounding.
  Transform transform = Transform::none;
  double lambda = 0;  // Of Transform::power.
};

enum Test {
  kF,
  kWelch,
  kKruskal,
  kRank,
  kWeighted,
  kBrownForsythe,
  kLevene,
  kBartlett,
  kHartley,
  kPermutation,
  kTests
};

inline constexpr std::size_t kWelchTerms = 20;

// A test rejects when its statistic is above its critical value, so never when the statistic is NaN.
struct Rules {
  bool runs[kTests] = {};
  double critical[kTests] = {};
  // The logarithm of Welch's critical value, as a Chebyshev series in welch_stretch / df2 - 1.
  double welch_series[kWelchTerms] = {};
  double welch_stretch = 0;
};

struct Counts {
  std::uint64_t rejected[kTests] = {}, undefined[kTests] = {};
  std::uint64_t untransformable = 0;  // Data sets with a value outside the transformation's domain.
};

// The scalar services that a kernel needs from the library. `index` counts data sets from the block's first.
class Host;
void checkpoint(Host& host);
// For draws whose number depends on the values drawn. Each lane of a batch has a stream for its pooled sum of squares,
// and another for its groups' own.
inline constexpr std::size_t kSpareStreams = 2 * kBatch;
std::uint64_t spare_word(Host& host, std::size_t stream);
// Hands over a data set, `stride` doubles between its observations. Returns whether the permutation test rejects.
bool inspect(Host& host, std::size_t index, const double* values, std::size_t stride);

// Draws from continuous laws; from discrete laws; of a normal group's variance; and of its observations.
enum StreamSet { kContinuous, kDiscrete, kVariances, kResiduals, kStreamSets };

struct Block {
  const Population* populations;
  std::size_t groups, observations;
  double per_observation, df_ratio;  // 1 / N and (N - k) / (k - 1).
  Process process;
  Rules rules;
  bool is_inspected;
  // All groups are normal with one variance, so F needs only one sum of squares within, on N - k degrees of freedom.
  bool is_pooled;
  ChiSquared pooled;

  std::size_t size;
  LaneStreams streams[kStreamSets];
  double* kept[kTests];  // Where each data set's statistic goes, if not null.
  Host* host;

  // Aligned to kLogicalBytes, and counted in vectors of that size: kSummaryVectors for each group, and kRowVectors for
  // each observation and kSortedTogether more. `rows` is null if the tests need only means and variances.
  double *summaries, *rows;
};

inline constexpr std::size_t kSummaryVectors = 6, kRowVectors = 3, kSortedTogether = 8;

template <Isa>
void simulate_block(Block& block, Counts& counts);

}  // namespace oneway::simulation
