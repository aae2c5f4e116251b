#include "oneway/medians.hpp"

#include <algorithm>
#include <cmath>

#include "oneway/buckets.hpp"

namespace oneway {
namespace {

constexpr std::size_t kRowsPerBlock = 1 << 15;

// Reorders the values.
void find_median(std::span<double> values, double& lower, double& half_gap) {
  if (values.empty()) return;
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>((values.size() - 1) / 2);
  std::nth_element(values.begin(), middle, values.end());
  lower = *middle;
  half_gap = values.size() % 2 ? 0 : *std::min_element(middle + 1, values.end()) / 2 - lower / 2;
}

}  // namespace

Medians grouped_medians(Responses responses, Groups groups, const Control& control) {
  const std::size_t rows = responses.rows, columns = responses.columns, k = groups.count;
  const std::size_t band = kRowsPerBlock / (rows + 1) + 1, groups_per_block = kRowsPerBlock * k / (rows + 1) + 1;
  const Control within_column = columns == 1 ? control : Control{};
  Medians medians{std::vector<double>(columns * k, NAN), std::vector<double>(columns * k, NAN)};
  run_blocks(0, (columns + band - 1) / band, control, [&](Worker& worker) {
    Buckets buckets(k);
    while (const auto block = worker.next()) {
      for (std::size_t column = *block * band; column < std::min<std::size_t>(columns, (*block + 1) * band); ++column) {
        buckets.fill(groups.codes, &responses(0, column), responses.row_stride);
        for_each_piece(k, groups_per_block, within_column, [&](std::size_t first, std::size_t last) {
          for (std::size_t j = first; j < last; ++j) {
            find_median(buckets[j], medians.lower[column * k + j], medians.half_gap[column * k + j]);
          }
        });
      }
    }
  });
  return medians;
}

}  // namespace oneway
