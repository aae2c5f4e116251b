// Sums of squares within groups after a Box-Cox transformation, for any power and at any scale.
#pragma once

#include <vector>

#include "oneway/parallel.hpp"
#include "oneway/sample.hpp"

namespace oneway {

class PowerFamily {
 public:
  // Of the first response plus `offset`, which must be positive and finite in every row in use. No group is empty.
  PowerFamily(Responses responses, Groups groups, double offset, const Control& control);

  double log_geometric_mean() const { return log_geometric_mean_; }

  // The logarithm of each group's sum of squares of (u^power - 1) / power, where u is the response over its geometric
  // mean. The bits do not depend on the threads or the instruction set.
  std::vector<double> log_squares(double power, const Control& control) const;

 private:
  struct Group {
    // log u of its greatest value, and the least of its entries in `logs_`.
    double top, least;
  };
  // Part of one group, short enough to stay in cache.
  struct Run {
    std::size_t group, begin, size;
  };

  std::size_t runs_per_block() const;

  // By group, log(value / the group's greatest): small differences keep their digits.
  std::vector<double> logs_;
  std::vector<Group> groups_;
  std::vector<Run> runs_;
  double log_geometric_mean_;
};

}  // namespace oneway
