// Cells as numbers and as codes of labels.
#pragma once

#include <span>

#include "oneway/label_table.hpp"
#include "oneway/text/records.hpp"

namespace oneway::text {

struct Notation {
  // '.' or ','; or 0, when a number may have neither.
  char decimal = '.';
  // Whether the other mark may separate thousands. Spaces and apostrophes always may.
  bool grouped = false;
  // What stands before or after every number, such as "$" or "%".
  std::string unit;
  // Words for a missing value, in lower case.
  std::vector<std::string> missing;
};

// The correctly rounded value; NaN for a missing one, -infinity for an empty cell and +infinity for anything else.
double to_number(std::string_view cell, const Notation& notation);

void to_numbers(const Records& records, std::span<const std::int64_t> cells, const Notation& notation,
                std::span<double> numbers);

// Numbers the texts that it meets by first appearance, through any number of pieces.
class Coder {
 public:
  void code(const Records& records, std::span<const std::int64_t> rows, std::int64_t column, std::span<Code> codes);

  const std::vector<std::string>& texts() const { return texts_; }
  // How often each has been met.
  const std::vector<std::int64_t>& counts() const { return counts_; }

 private:
  std::vector<std::string> texts_;
  std::vector<std::int64_t> counts_;
  LabelTable table_;
};

}  // namespace oneway::text
