#include "oneway/permutation/sampled/chunks.hpp"

#include <algorithm>
#include <cmath>

#include "oneway/isa.hpp"

namespace oneway::permutation {
namespace {

constexpr std::size_t kLongestChunk = 4096;
constexpr double kLevels = UINT16_MAX - kLongestChunk;

// In standard deviations of a score. About this share of the arrangements is then rechecked. In a short walk a recheck
// costs little beside one more chunk.
double aimed_error(double count) { return std::clamp(0.04 / std::sqrt(count), 0.001, 0.005); }

// A band costs about as much as one more boundary, so large groups are better walked without.
std::vector<Band> bands_of(const Design& design) {
  std::vector<std::size_t> most(design.groups());
  for (const Stratum& stratum : design.strata) {
    for (const Cell& cell : stratum.cells) most[cell.group] = std::max(most[cell.group], cell.size());
  }
  std::vector<Band> bands;
  std::size_t span = 0;
  for (std::uint32_t j = 0; j + 1 < design.groups(); ++j) {
    if (span += most[j]; j == 0 || span > kWidestBand) bands.push_back({j, j}), span = 0;
    ++bands.back().end;
  }
  return 2 * bands.size() < design.groups() ? bands : std::vector<Band>{};
}

void add_quads(std::span<const Doubled> levels, std::vector<Quad>& quads) {
  for (std::size_t at = 0; at < levels.size(); at += 4) {
    Quad& quad = quads.emplace_back();
    for (std::size_t subset = 0; subset < 16; ++subset) {
      std::uint32_t sum = 0;
      for (std::size_t i = 0; i < 4 && at + i < levels.size(); ++i) sum += subset >> i & 1 ? levels[at + i] : 0;
      quad.low[subset] = static_cast<std::uint8_t>(sum), quad.high[subset] = static_cast<std::uint8_t>(sum >> 8);
    }
  }
}

// The values of a chunk so far. They are summed about the first, since they may lie close together and far from 0.
struct Extent {
  explicit Extent(double value) : first(value), low(value), high(value) {}

  void add(double value) { low = std::min(low, value), high = std::max(high, value), sum += value - first, ++count; }

  // The least step at which no group of `largest` members sums to more than kLevels.
  double step(double base, double largest) const {
    return std::min(largest * (high - base), sum + count * (first - base)) / kLevels;
  }

  double first, low, high, sum = 0, count = 1;
};

// The value that is coded for a score is (score - origin) * unit, or the square of that.
struct Scale {
  std::int64_t origin;
  double unit;
};

// Codes the scores or their squares, and adds up the errors of doing so.
class Coder {
 public:
  Coder(std::span<const std::int64_t> scores, bool squared, Scale scale, double largest_group, bool is_sharp)
      : scores_(scores), squared_(squared), scale_(scale), largest_(largest_group), is_sharp_(is_sharp) {}

  double value(std::size_t at) const {
    const double score = static_cast<double>(scores_[at] - scale_.origin) * scale_.unit;
    return squared_ ? score * score : score;
  }

  // The end of the longest chunk from `begin` whose step is at most `limit`.
  std::size_t reach(std::size_t begin, std::size_t end, double limit) const {
    Extent extent(value(begin));
    for (std::size_t at = begin + 1; at < end; ++at) {
      extent.add(value(at));
      if (extent.step(extent.low, largest_) > std::max(limit, grain())) return at;
    }
    return end;
  }

  Coding code(std::size_t begin, std::size_t end, bool with_quads, CodedLevels& levels) {
    Extent extent(value(begin));
    for (std::size_t at = begin + 1; at < end; ++at) extent.add(value(at));
    const double base = is_sharp_ ? extent.low : float_below(extent.low);
    const double step = float_above(std::max(extent.step(base, largest_), grain()));
    std::uint16_t total = 0;
    for (std::size_t at = begin; at < end; ++at) {
      const auto level = static_cast<std::uint16_t>((value(at) - base) / step + 0.5);
      const double above_base = level * step, miss = base - value(at) + above_base;
      const double size = std::abs(base) + above_base;
      coding_errors_ += miss * miss, sizes_ += size, squared_sizes_ += size * size;
      const double own = std::abs(value(at));
      const double more_miss = std::max(std::abs(miss) - kOwnMiss * own, 0.0);
      const double more_size = std::max(size - kOwnSize * own, 0.0);
      misses_beyond_ += more_miss * more_miss, sizes_beyond_ += more_size * more_size;
      total += level;
      levels.single.push_back(level * kDoubling);
    }
    ++chunk_count_;
    const auto first_quad = static_cast<std::uint32_t>(levels.quads.size());
    if (with_quads) add_quads(std::span(levels.single).subspan(begin), levels.quads);
    return {base, step, total, first_quad};
  }

  double error() const { return is_exact() ? 0 : std::sqrt(coding_errors_) + rounding() * std::sqrt(squared_sizes_); }

  // The same errors in two parts: a fraction of each value, and the root sum of squares of what that leaves.
  double fraction() const { return is_exact() ? 0 : kOwnMiss + kOwnSize * rounding(); }
  double error_beyond() const {
    return is_exact() ? 0 : std::sqrt(misses_beyond_) + rounding() * std::sqrt(sizes_beyond_);
  }

 private:
  // How much of a value's miss, and of the size of its terms, is charged to the value itself.
  static constexpr double kOwnMiss = 0x1p-20, kOwnSize = 1.125;

  double grain() const { return squared_ ? std::max(scale_.unit * scale_.unit, 0x1p-100) : scale_.unit; }
  double precision() const { return is_sharp_ ? kRounding<double> : kRounding<float>; }
  double rounding() const { return (chunk_count_ + (is_sharp_ ? 8 : 4)) * 1.01 * precision(); }

  // Whole numbers add up exactly while they stay below 2^24, or 2^53 in double precision.
  bool is_exact() const { return coding_errors_ == 0 && sizes_ * precision() < grain(); }

  std::span<const std::int64_t> scores_;
  bool squared_;
  Scale scale_;
  double largest_;
  bool is_sharp_;
  double coding_errors_ = 0, sizes_ = 0, squared_sizes_ = 0, misses_beyond_ = 0, sizes_beyond_ = 0, chunk_count_ = 0;
};

std::int64_t median_of(std::vector<std::int64_t> scores) {
  const auto middle = scores.begin() + (std::ssize(scores) - 1) / 2;
  std::nth_element(scores.begin(), middle, scores.end());
  return *middle;
}

// The spread that tells arrangements apart. Outliers inflate the standard deviation but not the central range. If
// most scores are the same, it is the median distance of the others from them.
double typical_spread(std::vector<std::int64_t> scores) {
  const auto low = scores.begin() + std::ssize(scores) / 8, high = scores.end() - 1 - std::ssize(scores) / 8;
  std::nth_element(scores.begin(), low, scores.end());
  if (low < high) std::nth_element(low + 1, high, scores.end());
  const std::int64_t mode = *low;
  if (*high > mode) return static_cast<double>(*high - mode);
  if (std::erase(scores, mode); scores.empty()) return 1;
  for (std::int64_t& score : scores) score = std::abs(score - mode);
  return static_cast<double>(median_of(std::move(scores)));
}

}  // namespace

Chunks::Chunks(const Problem& problem) : scores(problem.scores.values) {
  const Design& design = problem.design;
  const bool welch = problem.judge.needs_squares();
  const auto count = static_cast<double>(design.size());
  const double deviation = std::max(std::sqrt(problem.judge.total_squares() / count), 1.0);
  const double typical = std::min(typical_spread(scores), deviation);
  const double blur = deviation * std::sqrt(count) * static_cast<double>(design.groups() + 16) * kRounding<float>;
  is_sharp = !welch && deviation > 4 * typical && blur > aimed_error(count) * typical;
  const double unit = std::ldexp(1.0, -std::ilogb(deviation));
  const double spread = std::max(typical, deviation * (is_sharp || welch ? 0x1p-40 : 0x1p-10)) * unit;
  // Rounding to a step leaves errors of variance step^2 / 12.
  const double limit = aimed_error(count) * spread * std::sqrt(12 / count);
  const auto largest = static_cast<double>(*std::max_element(design.sizes.begin(), design.sizes.end()));
  // Welch's statistic is the same about any origin, and its variances cancel least about the bulk of the scores.
  const Scale scale{welch ? median_of(scores) : 0, unit};
  Coder of_scores(scores, false, scale, largest, is_sharp), of_squares(scores, true, scale, largest, false);
  if (dispatch([]<Isa isa> { return walks_in_bands<isa>(); })) bands = bands_of(design);
  const bool banded = !bands.empty();

  opens.resize(design.strata.size() * design.groups());
  std::int16_t* open = opens.data();
  for (const Stratum& stratum : design.strata) {
    std::sort(scores.begin() + stratum.begin, scores.begin() + stratum.end);
    for (const Cell& cell : stratum.cells) {
      std::fill(open + cell.group, open + design.groups(), static_cast<std::int16_t>(cell.end - stratum.begin));
    }
    for (std::size_t begin = stratum.begin, end; begin < stratum.end; begin = end) {
      end = of_scores.reach(begin, std::min(stratum.end, begin + (banded ? kLongestBanded : kLongestChunk)), limit);
      if (welch) end = of_squares.reach(begin, end, 2 * limit * spread);
      chunks.push_back({static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end),
                        begin == stratum.begin ? open : nullptr, of_scores.code(begin, end, banded, score_levels),
                        welch ? of_squares.code(begin, end, banded, square_levels) : Coding{}});
    }
    open += design.groups();
  }
  narrowing = welch ? Narrowing{unit, of_scores.error_beyond(), of_squares.error_beyond(),
                                std::max(of_scores.fraction(), of_squares.fraction())}
                    : Narrowing{unit, of_scores.error(), 0};
}

}  // namespace oneway::permutation
