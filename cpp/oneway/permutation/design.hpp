// Which rows take part in a permutation test, and where their labels may go.
#pragma once

#include <vector>

#include "oneway/sample.hpp"

namespace oneway::permutation {

// Positions [begin, end) hold the members that one group has in one stratum.
struct Cell {
  Code group;
  std::size_t begin, end;

  std::size_t size() const { return end - begin; }
};

// Labels move within a stratum. (Users call strata blocks; here a block is a unit of work.)
struct Stratum {
  std::size_t begin, end;
  std::vector<Cell> cells;  // Those that are not empty, by group.

  std::size_t size() const { return end - begin; }
};

const Cell& largest_cell(const Stratum& stratum);

// The rows in use, at positions ordered by stratum and then by group.
struct Design {
  // A row is left out if its group or stratum is -1. Without `stratum_codes` there is one stratum.
  Design(Groups groups, std::span<const Code> stratum_codes);

  // The same design with only the positions whose value is not NaN; `rows` then holds positions of this one.
  Design without_missing(std::span<const double> values) const;

  std::size_t size() const { return rows.size(); }
  std::size_t groups() const { return sizes.size(); }

  std::vector<std::size_t> rows;    // By position: the row of the input.
  std::vector<Code> labels;         // By position: the observed group.
  std::vector<std::int64_t> sizes;  // By group. A response with missing values may leave a group empty.
  std::vector<Stratum> strata;
  bool stratified;
};

}  // namespace oneway::permutation
