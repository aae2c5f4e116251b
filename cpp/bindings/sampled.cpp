#include "bindings/problem.hpp"
#include "oneway/permutation/sampled/sampler.hpp"

namespace oneway::bindings {
namespace {

using permutation::Sampler;

// What every count takes.
struct Run {
  Run(KeyPair key, const ShareArguments& share, unsigned threads, py::handle progress)
      : key(to_key(key)), share(to_share(share)), control(control_for(threads, progress)) {}

  Key key;
  permutation::Share share;
  Control control;
};

std::unique_ptr<Sampler> prepare(const ProblemArguments& arguments) {
  const ProblemView given(arguments);
  return without_gil([&] { return std::make_unique<Sampler>(given.problem()); });
}

double observed_statistic(const ProblemArguments& arguments) {
  const ProblemView given(arguments);
  return without_gil([&] {
    const permutation::Problem problem = given.problem();
    return problem.judge.observed_statistic(problem.scores);
  });
}

std::uint64_t count_hits(const Sampler& sampler, KeyPair key, const ShareArguments& share, unsigned threads,
                         const py::object& progress) {
  const Run run(key, share, threads, progress);
  return without_gil([&] { return sampler.count_hits(run.key, run.share, run.control); });
}

Array<std::uint64_t> first_hits(const Sampler& sampler, std::size_t most, KeyPair key, const ShareArguments& share,
                                unsigned threads, const py::object& progress) {
  const Run run(key, share, threads, progress);
  return to_array(without_gil([&] { return sampler.first_hits(most, run.key, run.share, run.control); }));
}

std::pair<std::uint64_t, Array<double>> keep_statistics(const Sampler& sampler, KeyPair key,
                                                        const ShareArguments& share, unsigned threads,
                                                        const py::object& progress) {
  const Run run(key, share, threads, progress);
  Array<double> statistics(static_cast<py::ssize_t>(run.share.size()));
  const std::span<double> out = mutable_view(statistics);
  return {without_gil([&] { return sampler.keep_statistics(out, run.key, run.share, run.control); }), statistics};
}

Array<double> observed_t(const Sampler& sampler, const Array<Code>& first, const Array<Code>& second) {
  return to_array(sampler.observed_t(view(first), view(second)));
}

Array<std::int64_t> count_largest_t(const Sampler& sampler, const Array<double>& thresholds, KeyPair key,
                                    const ShareArguments& share, unsigned threads, const py::object& progress) {
  const Run run(key, share, threads, progress);
  const std::span<const double> rising = view(thresholds);
  return to_array(without_gil([&] { return sampler.count_largest_t(rising, run.key, run.share, run.control); }));
}

Array<std::int64_t> dealt_sums(const Sampler& sampler, KeyPair key, const ShareArguments& share) {
  const Run run(key, share, 1, py::handle(Py_None));
  return to_array(without_gil([&] { return sampler.dealt_sums(run.key, run.share, run.control); }));
}

const Submodule sampled("sampled", [](py::module_& module) {
  module.def("observed_statistic", &observed_statistic, "problem"_a);
  py::class_<Sampler>(module, "Sampler")
      .def(py::init(&prepare), "problem"_a)
      .def_property_readonly("draws_per_block", &Sampler::draws_per_block)
      .def_property_readonly("scores", [](const Sampler& sampler) { return to_array(sampler.problem().scores.values); })
      .def("observed_t", &observed_t, "first"_a, "second"_a)
      .def("count_hits", &count_hits, "key"_a, "share"_a, "threads"_a, "progress"_a)
      .def("first_hits", &first_hits, "most"_a, "key"_a, "share"_a, "threads"_a, "progress"_a)
      .def("keep_statistics", &keep_statistics, "key"_a, "share"_a, "threads"_a, "progress"_a)
      .def("count_largest_t", &count_largest_t, "thresholds"_a, "key"_a, "share"_a, "threads"_a, "progress"_a)
      .def("dealt_sums", &dealt_sums, "key"_a, "share"_a);
});

}  // namespace
}  // namespace oneway::bindings
