// A table arranged to answer: with these other totals, in how many of its ways is the observed statistic reached?
#pragma once

#include "oneway/kernels/exact/boxes.hpp"
#include "oneway/permutation/exact/layer.hpp"

namespace oneway::permutation {

// Coordinates that add when totals do. For Welch they are the sums and the squares. Otherwise they are Helmert's, in
// which strength is a constant plus the squared distance from the origin.
class Space {
 public:
  explicit Space(const Problem& problem);

  void locate(const Totals& totals, double* point) const;

  const Judge& judge;
  std::size_t dimensions;
  std::vector<double> sizes;  // Of the groups that are not empty.
  Band band;                  // For the squared distance, or for Welch's statistic.

  // By group: 1/n, or 0 if it is empty, and its share of the scores' total. Not for Welch.
  std::vector<double> inverse_sizes, shares;

 private:
  struct Axis {
    double own, earlier;
  };
  std::vector<Code> groups_;
  std::vector<Axis> axes_;
};

// A tree of bounding boxes over a table's entries. Welch's statistic has no cheap bound on a box, so it has only
// leaves.
class Index {
 public:
  Index() = default;
  Index(const Table& table, const Space& space, Worker& worker);

  // `point` is where `totals` are.
  Count count(const Totals& totals, const double* point) const;

  // Whether every entry surely reaches with these other totals. It is far quicker to ask than `count`.
  bool all_reach(const Totals& totals) const {
    double least = 0;
    for (std::size_t j = 0; j < extents_.size(); ++j) {
      const auto sum = static_cast<double>(totals.sums[j]);
      const double gap = std::max(sum + extents_[j].low, std::min(sum + extents_[j].high, 0.0));
      least += gap * gap * space_->inverse_sizes[j];
    }
    return !extents_.empty() && least > space_->band.high;
  }

  Count all_ways() const { return all_ways_; }

 private:
  struct Extent {
    double low = HUGE_VAL, high = -HUGE_VAL;
  };

  struct Level {
    Level(std::size_t size, std::size_t dimensions, bool has_extent);
    BoxLevel view() const;

    std::size_t size;
    std::vector<double> low, high, rough;
    std::vector<std::uint64_t> wrapped;
  };

  void add_level();

  const Table* table_ = nullptr;
  const Space* space_ = nullptr;
  std::vector<std::uint32_t> entries_;  // By leaf.
  int scale_ = 0;                       // Rough weights are in units of 2^scale_.
  std::vector<Extent> extents_;         // By group: its sums, less its share. Not for Welch.
  Count all_ways_;
  std::vector<Level> levels_;
  std::vector<BoxLevel> views_;
};

// Rough weights are doubles, which limits how far the ways of one index may differ.
inline constexpr double kIndexBits = 1900;

}  // namespace oneway::permutation
