// What every binding shares: array views in, the GIL released, arrays out.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <span>
#include <utility>
#include <vector>

#include "oneway/parallel.hpp"
#include "oneway/random.hpp"
#include "oneway/sample.hpp"

namespace oneway::bindings {

namespace py = pybind11;
using namespace pybind11::literals;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

// Float64 in any layout: one response, or observations by responses.
using ResponseArray = py::array_t<double, py::array::forcecast>;

using KeyPair = std::pair<std::uint64_t, std::uint64_t>;

// A file adds its functions to `oneway._core.<name>` by defining one of these.
struct Submodule {
  Submodule(const char* name, void (*define)(py::module_&));
};

template <class T>
std::span<const T> view(const Array<T>& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

template <class T>
std::span<T> mutable_view(Array<T>& array) {
  return {array.mutable_data(), static_cast<std::size_t>(array.size())};
}

// Hands the vector's memory to NumPy without a copy.
template <class T>
Array<T> to_array(std::vector<T> values) {
  auto* const owned = new std::vector<T>(std::move(values));
  const py::capsule owner(owned, [](void* vector) { delete static_cast<std::vector<T>*>(vector); });
  return Array<T>(static_cast<py::ssize_t>(owned->size()), owned->data(), owner);
}

inline Key to_key(KeyPair key) { return {key.first, key.second}; }

// Throws unless `values` has this many rows, or one for each code.
Responses responses_of(const ResponseArray& values, std::size_t rows);
inline Responses responses_of(const ResponseArray& values, const Array<Code>& codes) {
  return responses_of(values, view(codes).size());
}

// A Control that stops on Ctrl-C and calls `progress(blocks finished)` unless it is None. `progress` must outlive it.
Control control_for(unsigned threads, py::handle progress = py::none());

template <class Call>
auto without_gil(Call&& call) {
  const py::gil_scoped_release release;
  return call();
}

}  // namespace oneway::bindings
