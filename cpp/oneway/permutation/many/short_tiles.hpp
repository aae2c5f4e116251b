// Which tiles the faster screen suits, and what it needs of them.
#pragma once

#include "oneway/kernels/permutation/short_tile.hpp"
#include "oneway/permutation/many/responses.hpp"
#include "oneway/permutation/screen.hpp"

namespace oneway::permutation {

inline std::size_t blocks_for(const Design& design) { return (design.size() + sizeof(Bytes) - 1) / sizeof(Bytes); }

// How a design's grades follow from its strengths.
class Grading {
 public:
  explicit Grading(const Design& design);

  // Whether the faster screen would be faster on these responses.
  bool suits(const ScoredResponses& scored, std::span<const std::size_t> columns) const;

  // The factor from a response's scores to its levels.
  double scale_for(std::span<const double> scores, const Gauge& gauge) const;

  // Bounds on the grade, short of its cap, where the root of the levels' strength is `root`.
  double least(double root) const { return root * (root * unit_ * (1 - skew_) - drift_) - rounding_; }
  double most(double root) const { return root * (root * unit_ * (1 + skew_) + drift_) + rounding_; }

  // A strength is at most slope * grade + intercept, if the root of its levels' is within `error` of its own. The
  // bound is tightest near the root `near`.
  struct Line {
    double slope, intercept;
  };
  Line bound(double error, double near) const;

  std::vector<ShortGroup> groups;

 private:
  double rows_, listed_, longest_, shortest_, rare_, unit_, skew_ = 0, drift_, rounding_;
};

class ShortCoding {
 public:
  ShortCoding(const Design& design, const Grading& grading, const Row* rows, std::size_t lanes);

  // For a lane whose levels are `values` times the narrowing's unit, rounded, and sum to `total`.
  void set_lane(std::size_t lane, std::span<const double> values, std::int32_t total, const Gauge& gauge,
                Narrowing narrowing);

  // Once every lane is set, and has its bar in `batches`.
  void set_bars(const TileBatch<float>* batches);

  const ShortTile& view() const { return view_; }

 private:
  const Grading& grading_;
  std::vector<Bytes> remainders_;
  std::vector<Grading::Line> bounds_;
  ShortTile view_{};
};

}  // namespace oneway::permutation
