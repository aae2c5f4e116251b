#include "oneway/permutation/design.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace oneway::permutation {
namespace {

// A stable counting sort that drops rows coded -1.
std::vector<std::size_t> sorted_by(const std::vector<std::size_t>& rows, std::span<const Code> codes) {
  const Code largest = codes.empty() ? 0 : *std::max_element(codes.begin(), codes.end());
  std::vector<std::size_t> starts(static_cast<std::size_t>(largest + 2));
  for (const std::size_t row : rows) {
    if (codes[row] >= 0) ++starts[codes[row] + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<std::size_t> sorted(starts.back());
  for (const std::size_t row : rows) {
    if (codes[row] >= 0) sorted[starts[codes[row]]++] = row;
  }
  return sorted;
}

}  // namespace

const Cell& largest_cell(const Stratum& stratum) {
  const auto by_size = [](const Cell& a, const Cell& b) { return a.size() < b.size(); };
  return *std::max_element(stratum.cells.begin(), stratum.cells.end(), by_size);
}

Design::Design(Groups groups, std::span<const Code> stratum_codes)
    : rows(groups.codes.size()), sizes(groups.count), stratified(!stratum_codes.empty()) {
  std::iota(rows.begin(), rows.end(), 0);
  rows = sorted_by(rows, groups.codes);
  if (stratified) rows = sorted_by(rows, stratum_codes);
  labels.reserve(rows.size());
  for (std::size_t at = 0; at < rows.size(); ++at) {
    const Code group = groups.codes[rows[at]];
    if (at == 0 || (stratified && stratum_codes[rows[at]] != stratum_codes[rows[at - 1]]))
      strata.push_back({at, at, {}});
    Stratum& stratum = strata.back();
    if (stratum.cells.empty() || stratum.cells.back().group != group) stratum.cells.push_back({group, at, at});
    stratum.end = stratum.cells.back().end = at + 1;
    labels.push_back(group);
    ++sizes[group];
  }
}

Design Design::without_missing(std::span<const double> values) const {
  std::vector<Code> present(labels), stratum_codes;
  for (std::size_t at = 0; at < size(); ++at) {
    if (std::isnan(values[at])) present[at] = -1;
  }
  for (std::size_t s = 0; stratified && s < strata.size(); ++s)
    stratum_codes.resize(strata[s].end, static_cast<Code>(s));
  return Design({present, groups()}, stratum_codes);
}

}  // namespace oneway::permutation
