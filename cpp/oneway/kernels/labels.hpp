// Integer labels as places in a table.
#pragma once

#include "oneway/kernels/target.hpp"

namespace oneway {

struct Offsets {
  bool fit;  // Every label lies within half the table's size of `base`.
  std::int32_t largest;
};

// Writes label - base modulo `size`, a power of two.
template <Isa>
Offsets write_offsets(const std::int64_t* labels, std::size_t count, std::int64_t base, std::uint64_t size,
                      std::int32_t* offsets);

// Writes each label less `base`, or `stray` if that is less.
template <Isa>
void read_numbers(const std::int64_t* labels, std::size_t count, std::uint64_t base, std::uint64_t stray,
                  std::int32_t* codes);

}  // namespace oneway
