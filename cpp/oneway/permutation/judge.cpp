#include "oneway/permutation/judge.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>

namespace oneway::permutation {
namespace {

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
constexpr double kInfinity = std::numeric_limits<double>::infinity();

// About the mean, exact but for one final rounding.
double squared_deviations(std::int64_t n, std::int64_t sum, Int128 squares) {
  const Int128 square = Int128{sum} * sum;
  if (squares >> 94 == 0 && n >> 32 == 0) return static_cast<double>(squares * n - square) / static_cast<double>(n);
  return static_cast<double>(squares - square / n) - static_cast<double>(square % n) / static_cast<double>(n);
}

Totals observed_totals(const Design& design, const Scores& scores) {
  Totals totals(design.groups(), true);
  for (const Stratum& stratum : design.strata) {
    for (const Cell& cell : stratum.cells) {
      std::int64_t sum = 0;
      Int128 squares = 0;
      for (const std::int64_t score : std::span(scores.values).subspan(cell.begin, cell.size())) {
        sum += score, squares += Int128{score} * score;
      }
      totals.sums[cell.group] += sum, totals.squares[cell.group] += squares;
    }
  }
  return totals;
}

struct Fraction {
  Int128 numerator;
  std::int64_t denominator;
};

// Whether whole + the sum of the fractions is at least 0. Their common denominator can be any size, so they are
// expanded 32 bits at a time until the sign shows, or until a sum that is not 0 would have shown.
bool is_not_negative(Int128 whole, std::vector<Fraction>& fractions) {
  int bits = std::bit_width(fractions.size());
  for (const Fraction& fraction : fractions) bits += std::bit_width(static_cast<std::uint64_t>(fraction.denominator));
  const Int128 doubt = std::ssize(fractions);
  for (; bits > -32; bits -= 32) {
    bool rest = false;
    for (Fraction& fraction : fractions) {
      const Int128 quotient = fraction.numerator / fraction.denominator;
      whole += quotient;
      fraction.numerator = (fraction.numerator - quotient * fraction.denominator) * 0x100000000;
      rest |= fraction.numerator != 0;
    }
    if (!rest || whole >= doubt || whole <= -doubt) return whole >= 0;
    whole *= 0x100000000;
  }
  return true;
}

}  // namespace

void Totals::clear() {
  std::fill(sums.begin(), sums.end(), 0);
  std::fill(squares.begin(), squares.end(), 0);
}

Judge::Judge(const Design& design, const Scores& scores, Statistic statistic)
    : sizes_(design.sizes), observed_(observed_totals(design, scores)) {
  statistic_ = statistic, count_ = static_cast<double>(design.size());
  double common_multiple = 1;
  for (std::size_t j = 0; j < sizes_.size(); ++j) {
    inverse_sizes_.push_back(sizes_[j] ? 1 / static_cast<double>(sizes_[j]) : 0);
    if (sizes_[j] == 0) continue;
    by_size_.push_back(static_cast<Code>(j));
    const std::int64_t shared = common_multiple < 0x1p53 ? std::gcd(std::llround(common_multiple), sizes_[j]) : 1;
    common_multiple *= static_cast<double>(sizes_[j] / shared);
  }
  std::sort(by_size_.begin(), by_size_.end(), [&](Code a, Code b) { return sizes_[a] < sizes_[b]; });
  occupied_ = static_cast<std::uint32_t>(by_size_.size());

  const std::int64_t sum = std::reduce(observed_.sums.begin(), observed_.sums.end());
  const Int128 squares = std::accumulate(observed_.squares.begin(), observed_.squares.end(), Int128{0});
  if (design.size() > 0) {
    total_squares_ = squared_deviations(std::ssize(scores.values), sum, squares);
    correction_ = static_cast<double>(sum) * static_cast<double>(sum) / count_;
  }

  if (total_squares_ <= scores.noise * scores.noise || by_size_.size() < 2 || by_size_.size() == design.size()) return;
  is_defined_ = std::isfinite(strength(observed_));
  if (needs_squares()) {
    if (is_defined_) surely_above_ = surely_below_ = welch_threshold(scores.noise);
    return;
  }
  // The root of the sum of squares between groups is a length, so each arrangement's may be off by `noise`.
  const double observed = strength(observed_);
  const double tolerance = 4 * scores.noise * (std::sqrt(std::max(observed - correction_, 0.0)) + scores.noise);
  tolerance_ = static_cast<Int128>(std::min(tolerance, observed * 2));
  allowance_ = static_cast<double>(tolerance_);
  surely_above_ = observed * (1 + rounding()) - allowance_;
  surely_below_ = observed * (1 - rounding()) - allowance_;
  if (scores.noise == 0) resolution_ = 1 / common_multiple;
}

double Judge::strength(const Totals& totals) const {
  if (needs_squares()) return welch(totals);
  double even = 0, odd = 0;
  const auto term = [&](std::size_t j) {
    const auto sum = static_cast<double>(totals.sums[j]);
    return sum * sum * inverse_sizes_[j];
  };
  std::size_t j = 0;
  for (; j + 1 < sizes_.size(); j += 2) even += term(j), odd += term(j + 1);
  return even + odd + (j < sizes_.size() ? term(j) : 0);
}

bool Judge::reaches_exactly(const Totals& totals) const {
  if (needs_squares()) return true;
  thread_local std::vector<Fraction> differences;
  differences.clear();
  Int128 difference = 0;
  for (std::size_t i = 0; i < by_size_.size(); ++i) {
    const Code j = by_size_[i];
    difference += Int128{totals.sums[j]} * totals.sums[j] - Int128{observed_.sums[j]} * observed_.sums[j];
    if (difference != 0 && (i + 1 == by_size_.size() || sizes_[by_size_[i + 1]] != sizes_[j])) {
      differences.push_back({difference, sizes_[j]});
      difference = 0;
    }
  }
  return is_not_negative(tolerance_, differences);
}

double Judge::welch(const Totals& totals) const {
  thread_local std::vector<double> weights;
  weights.resize(sizes_.size());
  double total = 0;
  Code heaviest = by_size_.empty() ? 0 : by_size_[0];
  for (const Code j : by_size_) {
    const double deviations = squared_deviations(sizes_[j], totals.sums[j], totals.squares[j]);
    if (deviations <= 0) return kInfinity;
    total += weights[j] = static_cast<double>(sizes_[j]) * static_cast<double>(sizes_[j] - 1) / deviations;
    if (weights[j] > weights[heaviest]) heaviest = j;
  }
  // Means are measured from that of the heaviest group, exactly, so that nothing cancels later.
  const auto mean = [&](Code j) {
    const Int128 cross = Int128{totals.sums[j]} * sizes_[heaviest] - Int128{totals.sums[heaviest]} * sizes_[j];
    return static_cast<double>(cross) * inverse_sizes_[j] * inverse_sizes_[heaviest];
  };
  double first = 0, second = 0, imbalance = 0;
  for (const Code j : by_size_) {
    const double offset = mean(j), rest = 1 - weights[j] / total;
    first += weights[j] * offset, second += weights[j] * offset * offset;
    imbalance += rest * rest / static_cast<double>(sizes_[j] - 1);
  }
  const auto k = static_cast<double>(by_size_.size());
  return (second - first * first / total) / (k - 1) / (1 + 2 * (k - 2) / (k * k - 1) * imbalance);
}

double Judge::welch_threshold(double noise) const {
  const double observed = welch(observed_), k = static_cast<double>(by_size_.size());
  double least = kInfinity;
  for (const Code j : by_size_) {
    least = std::min(least, squared_deviations(sizes_[j], observed_.sums[j], observed_.squares[j]));
  }
  // Noise moves each weight by a fraction `blur`, and each mean by that fraction of its standard error times sqrt(n).
  const double blur = 4 * noise / std::sqrt(least);
  const double root = std::sqrt(observed) * (1 - 2 * blur - 8 * k * kEpsilon) - blur * std::sqrt(count_);
  return root > 0 ? root * root : -1;
}

double Judge::observed_statistic(const Scores& scores) const {
  if (!is_defined_) return std::nan("");
  if (needs_squares()) return welch(observed_);
  const Totals& totals = observed_;
  const auto mean = static_cast<double>(std::reduce(totals.sums.begin(), totals.sums.end())) / count_;
  double between = 0, within = 0;
  for (const Code j : by_size_) {
    const double offset = static_cast<double>(totals.sums[j]) / static_cast<double>(sizes_[j]) - mean;
    between += static_cast<double>(sizes_[j]) * offset * offset;
    within += squared_deviations(sizes_[j], totals.sums[j], totals.squares[j]);
  }
  const double noise = scores.noise * scores.noise;
  return statistic(between > noise ? between : 0, within > noise ? within : 0);
}

double Gauge::statistic(double strength) const {
  if (needs_squares()) return std::isinf(strength) ? std::nan("") : strength;
  const double explained = std::clamp(between(strength), 0.0, total_squares_);
  return statistic(explained, total_squares_ - explained);
}

double Gauge::statistic(double between, double within) const {
  if (statistic_ == Statistic::kruskal) return (count_ - 1) * between / total_squares_;
  return between / within * (count_ - occupied_) / (occupied_ - 1.0);
}

}  // namespace oneway::permutation
