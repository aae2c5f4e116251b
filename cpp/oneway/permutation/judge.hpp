// The tie rule: whether an arrangement's statistic is at least the observed one. Every route asks here.
#pragma once

#include "oneway/permutation/scores.hpp"

namespace oneway::permutation {

using Int128 = __int128;

// All that a statistic needs of an arrangement: by group, the sum of the scores and, for Welch, of their squares.
struct Totals {
  Totals(std::size_t groups, bool with_squares) : sums(groups), squares(with_squares ? groups : 0) {}

  void clear();

  void add(Code group, std::int64_t score) {
    sums[group] += score;
    if (!squares.empty()) squares[group] += Int128{score} * score;
  }

  std::vector<std::int64_t> sums;
  std::vector<Int128> squares;
};

// An arrangement's strength rises with its statistic: it is the sum of S^2/n over the groups, or Welch's statistic
// itself, which is infinite where it is undefined. A gauge says what a strength means for one response, and is small
// enough to keep for a million of them.
class Gauge {
 public:
  // A strength above the first reaches the observed one, and a strength below the second does not. Both allow for the
  // rounding of a sum of S^2/n in double precision, in any order.
  double surely_above() const { return surely_above_; }
  double surely_below() const { return surely_below_; }

  // Two sums of S^2/n that differ, differ by at least this. 0 if the scores are noisy or the statistic is Welch's.
  double resolution() const { return resolution_; }

  // The fraction by which a sum of S^2/n may be off in double precision.
  double rounding() const { return (occupied_ + 8.0) * 0x1p-52; }

  // The most that an arrangement of this strength may have but for rounding, its own and the inputs'.
  double at_most(double strength) const { return strength * (1 + rounding()) + allowance_; }

  // The sums of squares between and within groups at this sum of S^2/n, and their total.
  double between(double strength) const { return strength - correction_; }
  double within(double strength) const { return total_squares_ - between(strength); }
  double total_squares() const { return total_squares_; }

  // F, Kruskal-Wallis's H or Welch's statistic at this strength.
  double statistic(double strength) const;

  // Every arrangement counts, as when the response is constant.
  bool is_trivial() const { return surely_above_ < 0; }
  // The observed statistic is a number, if perhaps an infinite one.
  bool is_defined() const { return is_defined_; }
  bool needs_squares() const { return statistic_ == Statistic::welch; }
  Statistic kind() const { return statistic_; }
  double observations() const { return count_; }
  std::size_t occupied_groups() const { return occupied_; }

 protected:
  double statistic(double between, double within) const;

  double count_ = 0, correction_ = 0, total_squares_ = 0;
  double surely_above_ = -1, surely_below_ = -1, resolution_ = 0, allowance_ = 0;
  std::uint32_t occupied_ = 0;
  Statistic statistic_ = Statistic::f;
  bool is_defined_ = false;
};

class Judge : public Gauge {
 public:
  Judge(const Design& design, const Scores& scores, Statistic statistic);

  // Exact for the sum of S^2/n. Welch's statistic is found from exact totals, and ties within its rounding.
  bool reaches(const Totals& totals) const { return reaches(totals, strength(totals)); }
  bool reaches(const Totals& totals, double strength) const {
    return strength > surely_above_ || (strength >= surely_below_ && reaches_exactly(totals));
  }

  // Depends on the sizes of the groups, but not on the response.
  double strength(const Totals& totals) const;

  std::span<const double> inverse_sizes() const { return inverse_sizes_; }
  Totals no_totals() const { return {sizes_.size(), needs_squares()}; }
  // With squares, whatever the statistic.
  const Totals& observed() const { return observed_; }

  // Free of the cancellation that `statistic` suffers when the groups lie far apart. NaN where it is undefined.
  double observed_statistic(const Scores& scores) const;

 private:
  bool reaches_exactly(const Totals& totals) const;
  double welch(const Totals& totals) const;
  double welch_threshold(double noise) const;

  std::vector<std::int64_t> sizes_;
  std::vector<double> inverse_sizes_;
  std::vector<Code> by_size_;  // The groups that are not empty, equal sizes together.
  Totals observed_;
  Int128 tolerance_ = 0;
};

}  // namespace oneway::permutation
