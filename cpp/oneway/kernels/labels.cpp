#include "oneway/kernels/labels.hpp"

#include "oneway/kernels/prefetch.hpp"
#include "oneway/kernels/vec.hpp"

namespace oneway {

// Compilers vectorise these loops by themselves.
template <>
Offsets write_offsets<kTarget>(const std::int64_t* labels, std::size_t count, std::int64_t base, std::uint64_t size,
                               std::int32_t* offsets) {
  std::uint64_t reach = 0;
  std::int32_t largest = 0;
  constexpr std::size_t kPerLine = 8, kRun = 16 * kPerLine;
  for (std::size_t begin = 0; begin < count; begin += kRun) {
    for (std::size_t line = begin; line < begin + kRun; line += kPerLine) fetch_ahead(labels + min(line, count));
    for (std::size_t i = begin, end = min(count, begin + kRun); i < end; ++i) {
      const std::uint64_t offset = static_cast<std::uint64_t>(labels[i]) - static_cast<std::uint64_t>(base);
      reach |= offset + size / 2;
      largest = max(largest, offsets[i] = static_cast<std::int32_t>(offset & (size - 1)));
    }
  }
  return {reach < size, largest};
}

template <>
void read_numbers<kTarget>(const std::int64_t* labels, std::size_t count, std::uint64_t base, std::uint64_t stray,
                           std::int32_t* codes) {
  for (std::size_t i = 0; i < count; ++i)
    codes[i] = static_cast<std::int32_t>(min(static_cast<std::uint64_t>(labels[i]) - base, stray));
}

}  // namespace oneway
