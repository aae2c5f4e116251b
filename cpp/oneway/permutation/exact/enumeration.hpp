// Every arrangement of a design's labels, in lexicographic order.
#pragma once

#include "oneway/permutation/design.hpp"

namespace oneway::permutation {

// Groups with the same size in every stratum are twins: swapping their labels changes no statistic. By group, the
// nearest twin before it, or -1.
std::vector<Code> earlier_twins(const Design& design);

// Of the arrangements that differ only by swaps of twins, visits the one in which twins first appear in order.
class Enumeration {
 public:
  // Starts at arrangement 0. `design` must outlive it.
  explicit Enumeration(const Design& design) : Enumeration(design, earlier_twins(design)) {}

  // Uses only the twins given.
  Enumeration(const Design& design, std::vector<Code> twins);

  // How many arrangements are visited. Exact below 2^53, and infinite past the range of a double.
  double size() const { return size_; }

  // How many arrangements each visited one stands for, or 0 if that does not fit 64 bits, as with 21 twins.
  std::uint64_t multiplicity() const;

  // `index` is below size(), which is below 2^53.
  void seek(std::uint64_t index);

  // After the last arrangement comes the first.
  void next();

  // By position.
  std::span<const Code> labels() const { return labels_; }

 private:
  bool may_place(Code group) const { return twins_[group] < 0 || placed_[twins_[group]] > 0; }
  std::uint64_t weight(Code group) const;
  void refill(const Stratum& stratum);
  void place(std::size_t at, Code group);
  void lift(std::size_t at);
  void complete(std::size_t stratum, std::size_t at);

  const Design* design_;
  std::vector<Code> twins_, labels_;
  // By group: itself and its later twins; its labels placed so far; and those that this stratum has yet to place.
  std::vector<std::uint64_t> followers_, placed_, left_;
  double size_ = 1;
};

}  // namespace oneway::permutation
