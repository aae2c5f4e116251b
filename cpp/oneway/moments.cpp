#include "oneway/moments.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "oneway/buckets.hpp"
#include "oneway/isa.hpp"
#include "oneway/kernels/binary.hpp"

namespace oneway {
namespace {

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
constexpr double kNan = std::numeric_limits<double>::quiet_NaN();

// Rows are bucketed a chunk at a time so that the chunk stays in cache, and a chunk gives each group a fair run.
constexpr std::size_t kChunkRows = 1 << 15, kRowsPerGroup = 128;
// Chunks are merged in order within a stripe, and stripes in order at the end: a tree that threads cannot change.
constexpr std::size_t kStripes = 64;

int exponent_of(double a, double b) {
  const double larger = std::max(std::abs(a), std::abs(b));
  return larger > 0 && std::isfinite(larger) ? exponent_above(larger) : 0;
}

Squares squares_of(const Moments& group) { return {group.squares, group.exponent}; }

// Whether `low` and `high` may be one number rounded twice. Whole numbers that a double holds exactly are not.
bool same_but_for_rounding(double low, double high) {
  const double size = std::max(std::abs(low), std::abs(high));
  const bool whole = size <= 0x1p53 && low == std::floor(low) && high == std::floor(high);
  return !whole && high - low <= kEpsilon * size;
}

}  // namespace

Squares Squares::operator+(Squares other) const {
  if (value == 0) return other;
  if (other.value == 0) return *this;
  const int common = std::max(exponent, other.exponent);
  return {times_power_of_two(value, 2 * (exponent - common)) +
              times_power_of_two(other.value, 2 * (other.exponent - common)),
          common};
}

double Squares::operator/(Squares other) const {
  return times_power_of_two(value / other.value, 2 * (exponent - other.exponent));
}

double Squares::plain() const { return times_power_of_two(value, 2 * exponent); }

Moments moments(std::span<const double> values) {
  if (values.empty()) return {};
  return dispatch([&]<Isa isa> { return moments_of<isa>(values.data(), values.size()); });
}

double mean_difference(const Moments& a, const Moments& b, int exponent) {
  return (times_power_of_two(a.mean, -exponent) - times_power_of_two(b.mean, -exponent)) +
         times_power_of_two(a.mean_low - b.mean_low, -exponent);
}

Moments merge(const Moments& a, const Moments& b) {
  if (b.n == 0) return a;
  if (a.n < b.n) return merge(b, a);
  const int exponent = exponent_of(a.mean, b.mean);
  const double gap = mean_difference(b, a, exponent), share = static_cast<double>(b.n) / static_cast<double>(a.n + b.n);
  const Squares sum = squares_of(a) + squares_of(b) + Squares{gap * gap * share * static_cast<double>(a.n), exponent};
  const double step = times_power_of_two(gap * share, exponent) + a.mean_low, mean = a.mean + step,
               taken = mean - a.mean;
  const double mean_low = (a.mean - (mean - taken)) + (step - taken);
  return {a.n + b.n, mean, mean_low, sum.value, sum.exponent, std::min(a.min, b.min), std::max(a.max, b.max)};
}

template <class Codes>
std::vector<Moments> grouped_moments(Responses responses, GroupsBy<Codes> groups, const Control& control) {
  const std::size_t rows = responses.rows, columns = responses.columns, k = groups.count;
  const std::size_t chunk = std::max(kChunkRows, kRowsPerGroup * k);
  const std::size_t stripe = (rows / chunk / kStripes + 1) * chunk, stripes = rows / stripe + 1;
  const std::size_t band = kChunkRows / (rows + 1) + 1, bands = (columns + band - 1) / band;

  std::vector<Moments> cells(stripes * columns * k);
  run_blocks(0, stripes * bands, control, [&](Worker& worker) {
    GroupSorter sorter(k);
    while (const auto block = worker.next()) {
      const std::size_t s = *block / bands, first_column = *block % bands * band;
      for (std::size_t row = s * stripe; row < std::min(rows, (s + 1) * stripe); row += chunk) {
        const auto codes = groups.codes.subspan(row, std::min(chunk, rows - row));
        for (std::size_t column = first_column; column < std::min(columns, first_column + band); ++column) {
          Moments* const cell = cells.data() + (s * columns + column) * k;
          sorter.sort(codes, &responses(row, column), responses.row_stride,
                      [cell](std::size_t j, std::span<const double> values) {
                        if (!values.empty()) cell[j] = merge(cell[j], moments(values));
                      });
        }
      }
    }
  });
  for (std::size_t i = columns * k; i < cells.size(); ++i) {
    Moments& cell = cells[i % (columns * k)];
    cell = merge(cell, cells[i]);
  }
  cells.resize(columns * k);
  for (Moments& cell : cells) cell = without_noise(cell);
  return cells;
}

template std::vector<Moments> grouped_moments(Responses, Groups, const Control&);
template std::vector<Moments> grouped_moments(Responses, GroupsBy<Numbers>, const Control&);

Moments without_noise(Moments group) {
  if (group.squares > 0 && same_but_for_rounding(group.min, group.max)) group.squares = group.mean_low = 0;
  return group;
}

double variance(const Moments& group) {
  return group.n < 2 ? kNan : times_power_of_two(group.squares / static_cast<double>(group.n - 1), 2 * group.exponent);
}

double standard_deviation(const Moments& group) {
  return group.n < 2 ? kNan
                     : times_power_of_two(std::sqrt(group.squares / static_cast<double>(group.n - 1)), group.exponent);
}

Moments from_summary(std::int64_t n, double mean, double mean_low, double variance, double sd) {
  if (n == 0) return {};
  const int exponent = exponent_of(sd, 0);
  const double root = times_power_of_two(sd, -exponent);
  const double scaled = std::isnormal(variance) ? times_power_of_two(variance, -2 * exponent) : root * root;
  return {n, mean, mean_low, n < 2 ? 0 : scaled * static_cast<double>(n - 1), exponent, mean, mean};
}

Partition partition(std::span<const Moments> groups) {
  Partition result;
  const Moments* base = nullptr;
  double low = std::numeric_limits<double>::infinity(), high = -low, total = 0;
  for (const Moments& group : groups) {
    if (group.n == 0) continue;
    if (!base || group.n > base->n) base = &group;
    result.within = result.within + squares_of(group);
    low = std::min(low, group.mean), high = std::max(high, group.mean);
    total += static_cast<double>(group.n);
  }
  if (!base) return result;

  const int exponent = exponent_of(low, high);
  double centre = 0, between = 0;
  for (const Moments& group : groups) {
    if (group.n > 0) centre += static_cast<double>(group.n) * mean_difference(group, *base, exponent) / total;
  }
  for (const Moments& group : groups) {
    const double effect = group.n > 0 ? mean_difference(group, *base, exponent) - centre : 0;
    between += static_cast<double>(group.n) * effect * effect;
  }
  result.between = {between, exponent};

  // Equal means of rounded values differ by about the rounding of one value. Under a huge offset a real effect can be
  // as small as that, so it is noise only if it is also nothing beside the spread within the groups.
  const Squares rounding = Squares{total * kEpsilon * kEpsilon / 4, exponent} +
                           Squares{result.within.value * kEpsilon * kEpsilon, result.within.exponent};
  const bool noise = result.within.value == 0
                         ? same_but_for_rounding(low, high)
                         : result.between / rounding <= 1 && result.between / result.within < kEpsilon;
  if (noise) result.between = {};
  return result;
}

}  // namespace oneway
