// A program that runs every kernel on fixed data and prints what it finds. It lets compilers, processors and
// sanitizers be compared where there is no Python.
#pragma once

#include <ostream>
#include <vector>

#include "oneway/parallel.hpp"
#include "oneway/random.hpp"
#include "oneway/sample.hpp"

namespace oneway::fingerprint {

inline constexpr Key kKey{1, 2};

// Skewed values from a few exact operations, so they are the same everywhere. They are whole if `tied`.
struct Data {
  Data(std::size_t rows, std::size_t groups, std::size_t columns = 1, bool tied = false);

  Responses responses() const { return {values.data(), codes.size(), columns, 1, std::ssize(codes)}; }
  Groups groups() const { return {codes, k}; }

  std::size_t k, columns;
  std::vector<Code> codes, strata;
  std::vector<double> values;
};

// A hash of the bits, in which all NaNs are alike: their sign depends on the processor.
std::uint64_t digest(std::span<const double> values);

void print_fits(std::ostream& out, const Control& control);
void print_permutations(std::ostream& out, const Control& control);
void print_simulations(std::ostream& out, const Control& control);

}  // namespace oneway::fingerprint
