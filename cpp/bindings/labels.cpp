#include "oneway/labels.hpp"

#include "bindings/binding.hpp"

namespace oneway::bindings {
namespace {

py::object integers(const Array<std::int64_t>& labels, unsigned threads) {
  Array<Code> codes(labels.size());
  const auto out = mutable_view(codes);
  const Control control = control_for(threads);
  auto levels = without_gil([&] { return code_integers(view(labels), out, control); });
  if (!levels) return py::none();
  return py::make_tuple(codes, to_array(std::move(*levels)));
}

py::tuple fixed_width(const py::array& labels) {
  if (!(labels.flags() & py::array::c_style)) throw py::value_error("labels must be contiguous");
  Array<Code> codes(labels.size());
  const auto out = mutable_view(codes);
  const auto* const bytes = static_cast<const char*>(labels.data());
  const auto width = static_cast<std::size_t>(labels.itemsize());
  return py::make_tuple(codes, to_array(without_gil([&] { return code_bytes(bytes, width, out); })));
}

// Python objects are equal as Python says, so this one loop runs under the GIL.
py::tuple objects(const py::array& labels) {
  if (labels.dtype().kind() != 'O' || !(labels.flags() & py::array::c_style)) {
    throw py::value_error("labels must be contiguous objects");
  }
  Array<Code> codes(labels.size());
  const auto* const items = static_cast<PyObject* const*>(labels.data());
  py::dict known;
  std::vector<std::int64_t> first_rows;
  std::int64_t row = 0;
  for (Code& code : mutable_view(codes)) {
    if (PyObject* const found = PyDict_GetItemWithError(known.ptr(), items[row])) {
      code = static_cast<Code>(PyLong_AsLong(found));
    } else {
      if (PyErr_Occurred()) throw py::error_already_set();
      known[items[row]] = code = static_cast<Code>(first_rows.size());
      first_rows.push_back(row);
    }
    ++row;
  }
  return py::make_tuple(codes, to_array(std::move(first_rows)));
}

void recode_in_place(Array<Code> codes, const Array<Code>& mapping, unsigned threads) {
  const auto out = mutable_view(codes);
  const Control control = control_for(threads);
  without_gil([&] { recode(out, view(mapping), control); });
}

const Submodule labels("labels", [](py::module_& module) {
  module.def("integers", &integers, "labels"_a, "threads"_a);
  module.def("fixed_width", &fixed_width, "labels"_a);
  module.def("objects", &objects, "labels"_a);
  module.def("recode", &recode_in_place, "codes"_a.noconvert(), "mapping"_a, "threads"_a);
});

}  // namespace
}  // namespace oneway::bindings
