#include <tuple>

#include "bindings/binding.hpp"
#include "oneway/boxcox.hpp"
#include "oneway/serial.hpp"

namespace oneway::bindings {
namespace {

std::tuple<double, double, double, double> serial_sums(const Array<double>& residuals, const Array<Code>& codes,
                                                       std::size_t groups) {
  if (residuals.size() != codes.size() || codes.size() == 0) throw py::value_error("one code is needed per residual");
  const DurbinWatson found = without_gil([&] { return durbin_watson(view(residuals), {view(codes), groups}); });
  return {found.statistic, found.autocorrelation, found.mean, found.variance};
}

PowerFamily make_family(const ResponseArray& values, const Array<Code>& codes, std::size_t groups, double offset,
                        unsigned threads) {
  const Responses responses = responses_of(values, codes);
  const Control control = control_for(threads);
  return without_gil([&] { return PowerFamily(responses, {view(codes), groups}, offset, control); });
}

Array<double> log_squares(const PowerFamily& family, double power, unsigned threads) {
  const Control control = control_for(threads);
  return to_array(without_gil([&] { return family.log_squares(power, control); }));
}

const Submodule checks("checks", [](py::module_& module) {
  module.def("durbin_watson", &serial_sums, "residuals"_a, "codes"_a, "groups"_a);
  py::class_<PowerFamily>(module, "PowerFamily")
      .def(py::init(&make_family), "values"_a, "codes"_a, "groups"_a, "offset"_a, "threads"_a)
      .def_property_readonly("log_geometric_mean", &PowerFamily::log_geometric_mean)
      .def("log_squares", &log_squares, "power"_a, "threads"_a);
});

}  // namespace
}  // namespace oneway::bindings
