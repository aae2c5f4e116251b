#include "oneway/distributions/tails.hpp"

#include "bindings/binding.hpp"

namespace oneway::bindings {
namespace {

using distributions::Side;
using distributions::Tail;

template <double (Tail::*method)(double, double) const>
Array<double> each(const Tail& tail, const Array<double>& values, const Array<double>& df, unsigned threads) {
  if (values.size() != df.size()) throw py::value_error("there must be one df for each value");
  constexpr std::size_t kPiece = 128;
  Array<double> results(values.size());
  const auto out = mutable_view(results);
  const auto arguments = view(values), freedoms = view(df);
  const Control control = control_for(threads);
  without_gil([&] {
    for_each_piece(out.size(), kPiece, control, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) out[i] = (tail.*method)(arguments[i], freedoms[i]);
    });
  });
  return results;
}

template <Tail (*make)(double, Side)>
Tail of_groups(double k, bool upper) {
  return without_gil([&] { return make(k, upper ? Side::upper : Side::lower); });
}

Tail dunnett(const Array<double>& ratios, const Array<double>& counts) {
  if (ratios.size() == 0 || ratios.size() != counts.size()) throw py::value_error("each ratio needs a count");
  return without_gil([&] { return Tail::dunnett(view(ratios), view(counts)); });
}

const Submodule tails("tails", [](py::module_& module) {
  py::class_<Tail>(module, "Tail")
      .def("probability", &each<&Tail::probability>, "x"_a, "df"_a, "threads"_a)
      .def("quantile", &each<&Tail::quantile>, "p"_a, "df"_a, "threads"_a);
  module.def("studentized_range", &of_groups<&Tail::studentized_range>, "k"_a, "upper"_a);
  module.def("log_variance_ratio", &of_groups<&Tail::log_variance_ratio>, "k"_a, "upper"_a);
  module.def("dunnett", &dunnett, "ratios"_a, "counts"_a);
});

}  // namespace
}  // namespace oneway::bindings
