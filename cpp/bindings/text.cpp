#include "bindings/binding.hpp"
#include "oneway/text/cells.hpp"

namespace oneway::bindings {
namespace {

using namespace oneway::text;

// A view that keeps its records alive.
template <auto Member>
auto by_record(const py::object& owner) {
  const Room<Record>& rows = owner.cast<const Records&>().rows;
  return py::array({rows.size()}, {sizeof(Record)}, rows.size() ? &(rows.at(0).*Member) : nullptr, owner);
}

Records split_piece(const py::bytes& piece, char delimiter, std::size_t gap, std::vector<std::size_t> edges,
                    bool has_comments, std::pair<std::size_t, std::size_t> limits, std::int64_t line, bool is_last,
                    std::size_t most) {
  const auto bytes = static_cast<std::string_view>(piece);
  const Dialect dialect{delimiter, gap, std::move(edges), has_comments};
  return without_gil([&] { return split(bytes, dialect, {limits.first, limits.second}, line, is_last, most); });
}

Notation make_notation(const std::string& decimal, bool grouped, std::string unit, std::vector<std::string> missing) {
  return {decimal[0], grouped, std::move(unit), std::move(missing)};
}

Array<std::int64_t> cells_at(const Records& records, const Array<std::int64_t>& rows,
                             const Array<std::int64_t>& columns) {
  Array<std::int64_t> cells({rows.size(), columns.size()});
  records.cells_at(view(rows), view(columns), cells.mutable_data());
  return cells;
}

Array<double> numbers(const Records& records, const Array<std::int64_t>& cells, const Notation& notation) {
  Array<double> values(std::vector<py::ssize_t>(cells.shape(), cells.shape() + cells.ndim()));
  const auto out = mutable_view(values);
  without_gil([&] { to_numbers(records, view(cells), notation, out); });
  return values;
}

std::vector<std::string_view> texts(const Records& records, const Array<std::int64_t>& cells) {
  std::vector<std::string_view> found;
  for (const std::int64_t cell : view(cells)) found.push_back(trimmed(records.cell(cell)));
  return found;
}

py::tuple code(Coder& coder, const Records& records, const Array<std::int64_t>& rows, std::int64_t column) {
  Array<Code> codes(rows.size());
  const auto known = static_cast<std::ptrdiff_t>(coder.texts().size());
  const auto out = mutable_view(codes);
  without_gil([&] { coder.code(records, view(rows), column, out); });
  return py::make_tuple(codes, std::vector<std::string_view>(coder.texts().begin() + known, coder.texts().end()));
}

const Submodule text("text", [](py::module_& module) {
  py::class_<Notation>(module, "Notation")
      .def(py::init(&make_notation), "decimal"_a, "grouped"_a, "unit"_a, "missing"_a)
      .def("read", [](const Notation& notation, std::string_view cell) { return to_number(cell, notation); });
  py::class_<Records>(module, "Records")
      .def_property_readonly("first", &by_record<&Record::first>)
      .def_property_readonly("width", &by_record<&Record::width>)
      .def_property_readonly("filled", &by_record<&Record::filled>)
      .def_property_readonly("line", &by_record<&Record::line>)
      .def_property_readonly("is_comment", &by_record<&Record::is_comment>)
      .def_property_readonly("fault", [](const Records& records) { return static_cast<int>(records.fault); })
      .def_readonly("has_comments", &Records::has_comments)
      .def_readonly("least_width", &Records::least_width)
      .def_readonly("most_filled", &Records::most_filled)
      .def_readonly("consumed", &Records::consumed)
      .def_readonly("next_line", &Records::next_line)
      .def("cells_at", &cells_at, "rows"_a, "columns"_a)
      .def("numbers", &numbers, "cells"_a, "notation"_a)
      .def("texts", &texts, "cells"_a);
  py::class_<Coder>(module, "Coder")
      .def(py::init())
      .def("code", &code, "records"_a, "rows"_a, "column"_a)
      .def("counts", [](const Coder& coder) { return to_array(coder.counts()); });
  module.def("split", &split_piece, "piece"_a, "delimiter"_a, "gap"_a, "edges"_a, "has_comments"_a, "limits"_a,
             "line"_a, "is_last"_a, "most"_a);
});

}  // namespace
}  // namespace oneway::bindings
