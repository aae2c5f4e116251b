// A distribution in the form that the kernels draw from.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "oneway/kernels/simulation/block.hpp"

namespace oneway::simulation {

// The rising probabilities, from 2^-32 to 1/2, at which a continuous law is tabulated.
std::vector<double> tail_probabilities();

class Law {
 public:
  // `quantiles` has each of tail_probabilities() below it, then each above it. They are drawn in single precision, so
  // they should lie around 0 and within 2^50 of it. The standard normal law has a quicker route.
  static Law continuous(std::span<const double> quantiles, double mean, bool is_standard_normal);

  // Each value is drawn with its share of the weights, rounded to a multiple of 2^-32.
  static Law discrete(std::span<const double> values, std::span<const double> weights, double mean);

  // Points into this law.
  LawTable table() const;

  bool is_standard_normal() const { return is_standard_normal_; }

 private:
  Law(std::span<const double> values, double mean);

  std::unique_ptr<Segment[]> segments_;
  std::vector<std::uint32_t> limits_;
  std::vector<double> values_;
  bool is_standard_normal_ = false;
  double mean_, lowest_, highest_;
};

}  // namespace oneway::simulation
