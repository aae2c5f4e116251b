#include <algorithm>
#include <tuple>

#include "bindings/binding.hpp"
#include "oneway/simulation/simulate.hpp"

namespace oneway::bindings {
namespace {

using namespace simulation;

template <class T>
T field(py::handle record, const char* name) {
  return record.attr(name).cast<T>();
}

Law law_of(py::handle law) {
  const auto values = field<Array<double>>(law, "values"), weights = field<Array<double>>(law, "weights");
  const auto mean = field<double>(law, "mean");
  return weights.size() == 0 ? Law::continuous(view(values), mean, field<bool>(law, "is_standard_normal"))
                             : Law::discrete(view(values), view(weights), mean);
}

std::vector<Group> groups_of(py::handle model, const Array<std::int64_t>& sizes) {
  const auto location = field<Array<double>>(model, "location"), scale = field<Array<double>>(model, "scale");
  const auto law = field<Array<std::int64_t>>(model, "law");
  std::vector<Group> groups;
  for (py::ssize_t j = 0; j < sizes.size(); ++j) {
    groups.push_back({static_cast<std::uint64_t>(sizes.at(j)), location.at(j), scale.at(j), std::size_t(law.at(j))});
  }
  return groups;
}

Rules rules_of(py::handle record) {
  const auto tests = field<std::vector<unsigned>>(record, "codes");
  const auto critical = field<Array<double>>(record, "critical"), series = field<Array<double>>(record, "welch_series");
  Rules rules;
  for (std::size_t i = 0; i < tests.size(); ++i) {
    if (tests[i] >= kTests) throw py::value_error("no such test");
    rules.runs[tests[i]] = true;
    rules.critical[tests[i]] = critical.at(i);
  }
  for (std::size_t i = 0; i < kWelchTerms; ++i) rules.welch_series[i] = series.at(i);
  rules.welch_stretch = field<double>(record, "welch_stretch");
  return rules;
}

Study study_of(py::handle plan) {
  const py::object model = plan.attr("model"), rules = plan.attr("rules");
  Study study;
  for (const py::handle law : model.attr("laws")) study.laws.push_back(law_of(law));
  study.groups = groups_of(model, field<Array<std::int64_t>>(plan, "sizes"));
  study.process = {field<double>(model, "autocorrelation"), field<std::uint64_t>(model, "burn_in"),
                   field<double>(model, "grid"), Transform(field<int>(model, "transform")),
                   field<double>(model, "lmbda")};
  study.rules = rules_of(rules);
  study.permutation = {field<std::uint64_t>(rules, "n_resamples"), field<std::uint64_t>(rules, "most_hits")};
  study.simulations = field<std::uint64_t>(plan, "n_simulations");
  study.key = to_key(field<KeyPair>(plan, "key"));
  return study;
}

std::tuple<std::vector<std::uint64_t>, Array<double>, Array<double>> run(py::handle plan, std::uint64_t first,
                                                                         std::uint64_t last, unsigned threads,
                                                                         py::handle progress, bool keep_observations) {
  const Study study = study_of(plan);
  const auto tests = field<std::vector<unsigned>>(plan.attr("rules"), "codes");
  std::size_t width = 0;
  for (const Group& group : study.groups) width += group.size;
  const auto start = [&](std::uint64_t block) { return std::min(block * block_size(width), study.simulations); };
  const std::size_t size = first < last ? start(last) - start(first) : 0;
  const std::size_t kept_size = field<bool>(plan, "keep_statistics") ? size : 0;

  Array<double> statistics({tests.size(), kept_size}), observations({keep_observations ? size : 0, width});
  Kept kept{{}, mutable_view(observations)};
  for (std::size_t i = 0; i < tests.size(); ++i) {
    kept.statistics[tests[i]] = mutable_view(statistics).subspan(i * kept_size, kept_size);
  }
  const Control control = control_for(threads, progress);
  const Counts counts = without_gil([&] { return simulate(study, first, last, control, kept); });

  std::vector<std::uint64_t> flat;
  for (const unsigned test : tests) flat.push_back(counts.rejected[test]);
  for (const unsigned test : tests) flat.push_back(counts.undefined[test]);
  flat.push_back(counts.untransformable);
  return {flat, statistics, observations};
}

const Submodule submodule("simulation", [](py::module_& module) {
  module.attr("WELCH_TERMS") = kWelchTerms;
  module.attr("ROW_BYTES") = kRowVectors * kLogicalBytes;
  module.def("tail_probabilities", [] { return to_array(tail_probabilities()); });
  module.def("block_size", &block_size, "observations"_a);
  module.def("run", &run, "plan"_a, "first"_a, "last"_a, "threads"_a, "progress"_a, "keep_observations"_a = false);
});

}  // namespace
}  // namespace oneway::bindings
