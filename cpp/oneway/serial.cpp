// The statistic is e'Ae / e'e, where A sums squared successive differences and e = My. Its null moments need the traces
// of MA and (MA)². With X the group indicators and W = diag(1/n), M = I - XWX', so they depend only on which groups
// follow each other.
#include "oneway/serial.hpp"

#include <algorithm>
#include <vector>

#include "oneway/buckets.hpp"

namespace oneway {
namespace {

// tr(W X'A²X).
double trace_of_second_differences(std::span<const Code> codes, std::span<const double> weights) {
  double trace = 0;
  for (std::size_t t = 0; t < codes.size(); ++t) {
    const Code own = codes[t], before = t > 0 ? codes[t - 1] : own, after = t + 1 < codes.size() ? codes[t + 1] : own;
    const double enters = before != own, leaves = after != own;
    trace += (enters + leaves) * (enters + leaves) * weights[own] + leaves * weights[after] +
             enters * weights[before] * (before == after ? 3 : 1);
  }
  return trace;
}

struct Traces {
  double first = 0, second = 0;
};

// Of W X'AX and its square. X'AX counts the steps between each two groups, and is built a row at a time because it
// may be far larger than the data.
Traces traces_of_steps(Groups groups, std::span<const double> weights) {
  const std::span<const Code> codes = groups.codes;
  std::vector<Code> from;
  std::vector<double> to;
  from.reserve(2 * codes.size()), to.reserve(2 * codes.size());
  for (std::size_t t = 1; t < codes.size(); ++t) {
    if (codes[t - 1] == codes[t]) continue;
    from.push_back(codes[t - 1]), to.push_back(codes[t]);
    from.push_back(codes[t]), to.push_back(codes[t - 1]);
  }
  Buckets neighbours(groups.count);
  neighbours.fill(from, to.data(), 1);

  Traces traces;
  std::vector<std::int64_t> steps(groups.count);
  for (std::size_t j = 0; j < groups.count; ++j) {
    const double diagonal = static_cast<double>(neighbours[j].size()) * weights[j];
    double across = 0;
    for (const double other : neighbours[j]) ++steps[static_cast<Code>(other)];
    for (const double other : neighbours[j]) {
      across += static_cast<double>(steps[static_cast<Code>(other)]) * weights[static_cast<Code>(other)];
    }
    for (const double other : neighbours[j]) steps[static_cast<Code>(other)] = 0;
    traces.first += diagonal;
    traces.second += diagonal * diagonal + across * weights[j];
  }
  return traces;
}

}  // namespace

DurbinWatson durbin_watson(std::span<const double> residuals, Groups groups) {
  double squares = residuals[0] * residuals[0], differences = 0, products = 0;
  for (std::size_t t = 1; t < residuals.size(); ++t) {
    const double now = residuals[t], before = residuals[t - 1];
    squares += now * now, differences += (now - before) * (now - before), products += now * before;
  }

  std::vector<double> weights(groups.count);
  for (const Code code : groups.codes) ++weights[code];
  for (double& weight : weights) weight = 1 / weight;
  const Traces steps = traces_of_steps(groups, weights);
  const double n = static_cast<double>(residuals.size()), df = n - static_cast<double>(groups.count);
  const double first = 2 * (n - 1) - steps.first;
  const double second = 6 * n - 8 - 2 * trace_of_second_differences(groups.codes, weights) + steps.second;
  const double mean = first / df;
  return {differences / squares, products / squares, mean,
          std::max(0.0, 2 * (second - first * mean) / (df * (df + 2)))};
}

}  // namespace oneway
