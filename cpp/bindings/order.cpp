#include "bindings/binding.hpp"
#include "oneway/medians.hpp"
#include "oneway/ranks.hpp"

namespace oneway::bindings {
namespace {

Array<double> ranks_by_response(const ResponseArray& values, const Array<Code>& codes, unsigned threads) {
  const Responses responses = responses_of(values, codes);
  Array<double> result({responses.columns, responses.rows});
  const Matrix<double> out{result.mutable_data(), responses.rows, responses.columns, 1, result.shape(1)};
  const Control control = control_for(threads);
  without_gil([&] { mid_ranks(responses, view(codes), out, control); });
  return result;
}

Array<std::int64_t> rows_in_order(const Array<double>& values, unsigned threads) {
  const Control control = control_for(threads);
  return to_array(without_gil([&] { return sorted_rows(view(values), control); }));
}

std::pair<Array<double>, Array<double>> medians(const ResponseArray& values, const Array<Code>& codes,
                                                std::size_t groups, unsigned threads) {
  const Responses responses = responses_of(values, codes);
  const Control control = control_for(threads);
  Medians found = without_gil([&] { return grouped_medians(responses, {view(codes), groups}, control); });
  return {to_array(std::move(found.lower)), to_array(std::move(found.half_gap))};
}

const Submodule order("order", [](py::module_& module) {
  module.def("mid_ranks", &ranks_by_response, "values"_a, "codes"_a, "threads"_a);
  module.def("sorted_rows", &rows_in_order, "values"_a, "threads"_a);
  module.def("medians", &medians, "values"_a, "codes"_a, "groups"_a, "threads"_a);
});

}  // namespace
}  // namespace oneway::bindings
