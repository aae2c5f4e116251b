// Pairs off a batch's arrangements so that each two share some sums of rows. No count depends on it.
#pragma once

#include "oneway/kernels/permutation/short_tile.hpp"
#include "oneway/permutation/design.hpp"

namespace oneway::permutation {

// Two random arrangements put about n_i n_j / N rows in group i of the first and group j of the second. Every pair
// bundles the same number of those, a little below the mean, so that the kernel's branches are predictable.
class Pairing {
 public:
  // It pairs nothing if the `tiles` are too few to repay the search, or the bundles too small.
  Pairing(const Design& design, std::size_t rest, std::size_t tiles);

  void match(const Dealt& dealt, const Bytes* labels);

  Pairs pairs() const { return {paired_, bundles_, bundle_rows_, order_.data(), recipes_.data(), lengths_.data()}; }

 private:
  // The rows in one group of the first and one of the second.
  struct Overlap {
    std::uint32_t bundles = 0, first_bundle = 0;
  };

  void choose_bundles();
  bool suits(const std::uint8_t* first_labels, const std::uint32_t* second) const;
  void write_recipe(const std::uint8_t* first_labels, const std::uint32_t* first, const std::uint32_t* second);
  const Overlap& overlap(std::size_t i, std::size_t j) const { return overlaps_[i * k_ + j]; }

  const Design& design_;
  std::size_t k_, rest_, bundles_ = 0, bundle_rows_ = 0, paired_ = 0;
  std::vector<Overlap> overlaps_;
  std::vector<std::int64_t> listed_, lengths_;  // By group: in an arrangement's list, and in a recipe's.
  std::vector<std::uint32_t> recipes_;
  std::vector<std::uint16_t> order_;
  std::vector<std::uint8_t> is_bundled_;  // By position.
};

}  // namespace oneway::permutation
