// Sorting and mid-ranks.
#pragma once

#include <bit>
#include <type_traits>
#include <vector>

#include "oneway/parallel.hpp"
#include "oneway/sample.hpp"

namespace oneway {

// A row, and a key that rises with its value.
struct Keyed {
  std::uint64_t key;
  std::size_t row;
};

inline constexpr std::uint64_t kSignBit = std::uint64_t{1} << 63;

// Of a signed integer, or a double that is not NaN. The two zeros share a key.
template <class T>
std::uint64_t key_of(T value) {
  static_assert(std::is_signed_v<T>);
  if constexpr (std::is_integral_v<T>) {
    return static_cast<std::uint64_t>(value) ^ kSignBit;
  } else {
    const auto bits = std::bit_cast<std::uint64_t>(static_cast<double>(value));
    return bits & kSignBit ? -bits : bits | kSignBit;
  }
}

// A stable radix sort. `scratch` is as long as `items`.
void sort_by_key(std::span<Keyed> items, std::span<Keyed> scratch, const Control& control = {});

template <class T>
std::vector<Keyed> sorted_items(std::span<const T> values, const Control& control = {}) {
  std::vector<Keyed> items(values.size()), scratch(values.size());
  for (std::size_t row = 0; row < values.size(); ++row) items[row] = {key_of(values[row]), row};
  sort_by_key(items, scratch, control);
  return items;
}

// Calls `assign(row, twice its mid-rank)` for each of the sorted items. Ranks start at 1.
template <class Assign>
void assign_twice_mid_ranks(std::span<const Keyed> sorted, Assign assign) {
  for (std::size_t begin = 0, end = 0; begin < sorted.size(); begin = end) {
    while (end < sorted.size() && sorted[end].key == sorted[begin].key) ++end;
    for (std::size_t i = begin; i < end; ++i) assign(sorted[i].row, static_cast<std::int64_t>(begin + end + 1));
  }
}

// Twice each value's mid-rank, which is a whole number. Only equal values tie, and none may be NaN.
template <class T>
void twice_mid_ranks(std::span<const T> values, std::span<std::int64_t> out) {
  assign_twice_mid_ranks(sorted_items(values), [&](std::size_t row, std::int64_t twice) { out[row] = twice; });
}

// The rows from least value to greatest, ties in their own order. No value is NaN.
std::vector<std::int64_t> sorted_rows(std::span<const double> values, const Control& control);

// Each response's mid-ranks among its rows in use, and NaN in the others. Values that differ only by rounding, as
// 0.1 + 0.2 and 0.3 do, tie.
void mid_ranks(Responses responses, std::span<const Code> codes, Matrix<double> out, const Control& control);

}  // namespace oneway
