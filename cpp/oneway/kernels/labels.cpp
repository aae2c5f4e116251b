#include "oneway/kernels/labels.hpp"

#include "oneway/kernels/vec.hpp"

namespace oneway {

// Compilers vectorise this loop by themselves.
template <>
Offsets write_offsets<kTarget>(const std::int64_t* labels, std::size_t count, std::int64_t base, std::uint64_t size,
                               std::int32_t* offsets) {
  std::uint64_t reach = 0;
  std::int32_t largest = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const std::uint64_t offset = static_cast<std::uint64_t>(labels[i]) - static_cast<std::uint64_t>(base);
    reach |= offset + size / 2;
    largest = max(largest, offsets[i] = static_cast<std::int32_t>(offset & (size - 1)));
  }
  return {reach < size, largest};
}

}  // namespace oneway
