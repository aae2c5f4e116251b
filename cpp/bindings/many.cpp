#include "bindings/problem.hpp"
#include "oneway/permutation/exact/enumeration.hpp"
#include "oneway/permutation/many/study.hpp"

namespace oneway::bindings {
namespace {

std::unique_ptr<permutation::Study> prepare_study(const ProblemArguments& arguments, unsigned threads) {
  const ProblemView given(arguments);
  const Control control = control_for(threads);
  return without_gil(
      [&] { return std::make_unique<permutation::Study>(given.responses, given.design(), given.statistic, control); });
}

double enumerated(const ProblemArguments& arguments) {
  const permutation::Design design = ProblemView(arguments).design();
  return permutation::Enumeration(design).size();
}

Array<double> observed_statistics(const permutation::Study& study) {
  std::vector<double> values;
  for (const permutation::Response& response : study.scored().responses) values.push_back(response.statistic);
  return to_array(std::move(values));
}

Array<std::int64_t> ranked(const permutation::Study& study) { return to_array(study.scored().ranked); }

py::tuple count_study(const permutation::Study& study, std::optional<KeyPair> key, const ShareArguments& arguments,
                      bool keep_largest, unsigned threads, const py::object& progress) {
  const permutation::Share share = to_share(arguments);
  const Control control = control_for(threads, progress);
  Array<double> largest(static_cast<py::ssize_t>(keep_largest ? share.size() : 0));
  const std::span<double> out = mutable_view(largest);
  auto counts =
      without_gil([&] { return study.count(key ? std::optional(to_key(*key)) : std::nullopt, share, out, control); });
  return py::make_tuple(to_array(std::move(counts.raw)), to_array(std::move(counts.step_down)), largest);
}

Array<std::int64_t> dealt_rows(const permutation::Study& study, KeyPair key, const ShareArguments& share) {
  return to_array(study.dealt_rows(to_key(key), to_share(share)));
}

const Submodule many("many", [](py::module_& module) {
  module.def("enumerated", &enumerated, "problem"_a);
  py::class_<permutation::Study>(module, "Study")
      .def(py::init(&prepare_study), "problem"_a, "threads"_a)
      .def_property_readonly("draws_per_block", &permutation::Study::draws_per_block)
      .def_property_readonly("statistics", &observed_statistics)
      .def_property_readonly("ranked", &ranked)
      .def("dealt_rows", &dealt_rows, "key"_a, "share"_a)
      .def("count", &count_study, "key"_a, "share"_a, "keep_largest"_a, "threads"_a, "progress"_a);
});

}  // namespace
}  // namespace oneway::bindings
