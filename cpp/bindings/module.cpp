#include "bindings/binding.hpp"
#include "oneway/isa.hpp"

namespace oneway::bindings {
namespace {

auto& submodules() {
  static std::vector<std::pair<const char*, void (*)(py::module_&)>> all;
  return all;
}

}  // namespace

Submodule::Submodule(const char* name, void (*define)(py::module_&)) { submodules().emplace_back(name, define); }

Responses responses_of(const ResponseArray& values, std::size_t rows) {
  if (values.ndim() < 1 || values.ndim() > 2 || static_cast<std::size_t>(values.shape(0)) != rows) {
    throw py::value_error("values must have one row for each code");
  }
  constexpr py::ssize_t kItem = sizeof(double);
  const bool many = values.ndim() == 2;
  return {values.data(), static_cast<std::size_t>(values.shape(0)),
          static_cast<std::size_t>(many ? values.shape(1) : 1), values.strides(0) / kItem,
          many ? values.strides(1) / kItem : 0};
}

Control control_for(unsigned threads, py::handle progress) {
  return {threads, [progress](std::uint64_t finished) {
            const py::gil_scoped_acquire acquire;
            if (PyErr_CheckSignals() != 0) throw py::error_already_set();
            if (!progress.is_none()) progress(finished);
          }};
}

PYBIND11_MODULE(_core, module) {
  module.def("active_isa", [] { return name_of(active_isa()); });
  module.def("available_isas", [] {
    std::vector<std::string> names;
    for (const Isa isa : available_isas()) names.push_back(name_of(isa));
    return names;
  });
  module.def("select_isa", &select_isa, "name"_a);
#if defined(__clang__)
  module.attr("compiler") = "Clang " __clang_version__;
#else
  module.attr("compiler") = "GCC " __VERSION__;
#endif
  for (const auto& [name, define] : submodules()) {
    py::module_ submodule = module.def_submodule(name);
    define(submodule);
  }
}

}  // namespace oneway::bindings
