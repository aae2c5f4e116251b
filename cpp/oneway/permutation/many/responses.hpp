// The exact scores of many responses, and their order of merit.
#pragma once

#include <memory>

#include "oneway/parallel.hpp"
#include "oneway/permutation/problem.hpp"

namespace oneway::permutation {

inline constexpr std::int64_t kMissing = INT64_MIN;

struct Response {
  Gauge gauge;
  double statistic, noise;
  std::int64_t sum;
  Int128 squares;
};

// The statistic by which responses are compared with each other. An undefined one is infinite, so that it counts.
double merit(const Gauge& gauge, double strength);

class ScoredResponses {
 public:
  ScoredResponses(Responses values, Design design, Statistic statistic, const Control& control);

  // By position, with kMissing where there is no value.
  std::span<const std::int64_t> scores(std::size_t column) const {
    return {scores_.get() + column * design.size(), design.size()};
  }

  bool has_gaps(std::size_t column) const { return responses[column].gauge.observations() < design.size(); }

  // One response as a test of its own, without its missing values.
  Problem problem(std::size_t column) const;

  Design design;
  Statistic statistic;
  std::vector<Response> responses;  // By column.
  // By rank: the columns whose statistic is defined, and the merits that reach theirs, which rise.
  std::vector<std::size_t> ranked;
  std::vector<double> thresholds;

 private:
  void score(Responses values, std::size_t column);

  std::unique_ptr<std::int64_t[]> scores_;
};

}  // namespace oneway::permutation
