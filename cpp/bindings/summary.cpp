#include <cmath>
#include <tuple>

#include "bindings/binding.hpp"
#include "oneway/moments.hpp"
#include "oneway/residuals.hpp"

namespace oneway::bindings {
namespace {

// n, mean, mean_low, variance and sd, each laid out as grouped_moments lays out its cells.
using Summary = std::tuple<Array<std::int64_t>, Array<double>, Array<double>, Array<double>, Array<double>>;

Summary to_summary(std::span<const Moments> cells) {
  const auto size = static_cast<py::ssize_t>(cells.size());
  Array<std::int64_t> n(size);
  Array<double> mean(size), mean_low(size), variances(size), sd(size);
  for (py::ssize_t i = 0; i < size; ++i) {
    const Moments& cell = cells[i];
    n.mutable_data()[i] = cell.n;
    // An infinite mean tells the caller that the group holds an infinity.
    mean.mutable_data()[i] = cell.n == 0 ? NAN : std::isinf(cell.min) || std::isinf(cell.max) ? INFINITY : cell.mean;
    mean_low.mutable_data()[i] = cell.mean_low;
    variances.mutable_data()[i] = variance(cell);
    sd.mutable_data()[i] = standard_deviation(cell);
  }
  return {n, mean, mean_low, variances, sd};
}

std::vector<Moments> to_cells(const Summary& summary) {
  const auto& [n, mean, mean_low, variances, sd] = summary;
  for (const py::ssize_t size : {mean.size(), mean_low.size(), variances.size(), sd.size()}) {
    if (size != n.size()) throw py::value_error("the columns of a summary differ in length");
  }
  std::vector<Moments> cells(n.size());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    cells[i] = from_summary(n.data()[i], mean.data()[i], mean_low.data()[i], variances.data()[i], sd.data()[i]);
  }
  return cells;
}

// Labels, and the one that stands for the first group. The last group takes those that no other does.
using NumberedLabels = std::pair<Array<std::int64_t>, std::int64_t>;

Groups groups_of(const Array<Code>& codes, std::size_t count) { return {view(codes), count}; }

GroupsBy<Numbers> groups_of(const NumberedLabels& labels, std::size_t count) {
  if (count == 0) throw py::value_error("stray labels need a group");
  return {{view(labels.first), static_cast<std::uint64_t>(labels.second), count - 1}, count};
}

template <class Labels>
Summary summarise(const ResponseArray& values, const Labels& labels, std::size_t count, unsigned threads) {
  const auto groups = groups_of(labels, count);
  const Responses responses = responses_of(values, groups.codes.size());
  const Control control = control_for(threads);
  return to_summary(without_gil([&] { return grouped_moments(responses, groups, control); }));
}

Summary merge_summaries(const Summary& first, const Summary& second) {
  std::vector<Moments> cells = to_cells(first);
  const std::vector<Moments> others = to_cells(second);
  for (std::size_t i = 0; i < cells.size(); ++i) cells[i] = merge(cells[i], others.at(i));
  return to_summary(cells);
}

Array<double> sums_of_squares(const Summary& summary, std::size_t groups) {
  const std::vector<Moments> cells = to_cells(summary);
  const std::size_t responses = cells.size() / groups;
  Array<double> table({std::size_t{3}, responses});
  double* const out = table.mutable_data();
  for (std::size_t i = 0; i < responses; ++i) {
    const Partition parts = partition(std::span(cells).subspan(i * groups, groups));
    out[i] = parts.between.plain();
    out[responses + i] = parts.within.plain();
    out[2 * responses + i] = parts.between / parts.within;
  }
  return table;
}

template <class Labels>
Array<double> residuals_by_response(const ResponseArray& values, const Labels& labels, const Summary& summary,
                                    std::size_t count, int kind, unsigned threads) {
  const auto groups = groups_of(labels, count);
  const Responses responses = responses_of(values, groups.codes.size());
  const std::vector<Moments> cells = to_cells(summary);
  Array<double> result({responses.columns, responses.rows});
  const Matrix<double> out{result.mutable_data(), responses.rows, responses.columns, 1, result.shape(1)};
  const Control control = control_for(threads);
  without_gil([&] { residuals(responses, groups, cells, ResidualKind(kind), out, control); });
  return result;
}

const Submodule summary("summary", [](py::module_& module) {
  module.def("summarise", &summarise<Array<Code>>, "values"_a, "codes"_a, "groups"_a, "threads"_a);
  module.def("summarise_numbered", &summarise<NumberedLabels>, "values"_a, "labels"_a, "groups"_a, "threads"_a);
  module.def("merge", &merge_summaries, "first"_a, "second"_a);
  module.def("sums_of_squares", &sums_of_squares, "summary"_a, "groups"_a);
  module.def("residuals_numbered", &residuals_by_response<NumberedLabels>, "values"_a, "labels"_a, "summary"_a,
             "groups"_a, "kind"_a, "threads"_a);
  module.def("residuals", &residuals_by_response<Array<Code>>, "values"_a, "codes"_a, "summary"_a, "groups"_a, "kind"_a,
             "threads"_a);
});

}  // namespace
}  // namespace oneway::bindings
