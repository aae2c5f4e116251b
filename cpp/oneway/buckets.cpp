#include "oneway/buckets.hpp"

#include <bit>

#include "oneway/kernels/prefetch.hpp"

namespace oneway {
namespace {

constexpr std::size_t kMostInOneStep = 768;

// Calls `visit(code, value)` for each row that has a value.
template <class Codes, class Visit>
void for_each_row(Codes codes, const double* first, std::ptrdiff_t stride, Visit visit) {
  const auto take = [&](std::size_t row, double value) {
    if (!std::isnan(value)) visit(codes[row], value);
  };
  constexpr std::size_t kPerLine = 8;
  std::size_t row = 0;
  for (; stride == 1 && row + 2 * kPerLine <= codes.size(); row += 2 * kPerLine) {
    fetch_ahead(first + row), fetch_ahead(first + row + kPerLine), fetch_ahead(codes.data() + row);
    if (sizeof(*codes.data()) == sizeof(double)) fetch_ahead(codes.data() + row + kPerLine);
#pragma GCC unroll 16
    for (std::size_t i = 0; i < 2 * kPerLine; ++i) take(row + i, first[row + i]);
  }
  for (; row < codes.size(); ++row) take(row, first[static_cast<std::ptrdiff_t>(row) * stride]);
}

}  // namespace

void Buckets::fill(std::span<const Code> codes, const double* first, std::ptrdiff_t stride) {
  refill(codes.size(), [=](auto put) { for_each_row(codes, first, stride, put); });
}

GroupSorter::GroupSorter(std::size_t groups)
    : groups_(groups),
      band_bits_(groups > kMostInOneStep ? static_cast<int>(std::bit_width(groups) + 1) / 2 : 0),
      bands_(band_bits_ ? (groups >> band_bits_) + 1 : 0),
      buckets_(band_bits_ ? std::size_t{1} << band_bits_ : groups) {}

template <class Codes>
void GroupSorter::sort(Codes codes, const double* first, std::ptrdiff_t stride, Take take) {
  if (band_bits_ == 0) {
    buckets_.refill(codes.size(), [=](auto put) { for_each_row(codes, first, stride, put); });
    for (std::size_t group = 0; group < groups_; ++group) take(group, buckets_[group]);
    return;
  }
  const std::size_t width = std::size_t{1} << band_bits_;
  bands_.refill(codes.size(), [=, bits = band_bits_](auto put) {
    for_each_row(codes, first, stride, [=](Code code, double value) {
      put(code >> bits, {value, static_cast<std::uint16_t>(code & (width - 1))});
    });
  });
  for (std::size_t start = 0; start < groups_; start += width) {
    const std::span<const Row> band = bands_[start / width];
    buckets_.refill(band.size(), [band](auto put) {
#pragma GCC unroll 4
      for (const Row& row : band) fetch_ahead(&row), put(row.place, row.value);
    });
    for (std::size_t j = 0; j < std::min(width, groups_ - start); ++j) take(start + j, buckets_[j]);
  }
}

template void GroupSorter::sort(std::span<const Code>, const double*, std::ptrdiff_t, Take);
template void GroupSorter::sort(Numbers, const double*, std::ptrdiff_t, Take);

}  // namespace oneway
