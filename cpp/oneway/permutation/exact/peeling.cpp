// The route for heavy imbalance: list the members of all groups but the two largest. What is left to choose is a small
// subset of sorted scores, whose sum must fall outside an interval, and most subsets are settled in bulk.
// Welch's statistic has no such interval, so it visits each subset, but never the members of the largest group.
#include <numeric>

#include "oneway/permutation/exact/enumeration.hpp"
#include "oneway/permutation/exact/route.hpp"

namespace oneway::permutation {
namespace {

// The first of [low, high) at which a rising `test` holds, or `high`. It is quick if that is near `guess`.
template <class Test>
std::int64_t first_where(std::int64_t low, std::int64_t high, std::int64_t guess, Test&& test) {
  for (std::int64_t step = 1; low < high; step += std::min(step, (high - low) / 2)) {
    const std::int64_t at = guess >= low && guess < high ? guess : std::midpoint(low, high - 1);
    if (test(at)) {
      high = at, guess = at - step;
    } else {
      low = at + 1, guess = at + step;
    }
  }
  return low;
}

// Counts the subsets of rising `values` whose sum is not in [low, high).
class Subsets {
 public:
  Subsets(const std::vector<std::vector<std::uint64_t>>& binomials, Worker& worker)
      : binomials_(binomials), worker_(worker) {}

  void sum_up() {
    below_.resize(values.size() + 1);
    std::partial_sum(values.begin(), values.end(), below_.begin() + 1);
  }

  std::int64_t least(std::size_t size) const { return below_[size]; }
  std::int64_t most(std::size_t size, std::size_t end) const { return below_[end] - below_[end - size]; }

  // Of the subsets of 3 or more, only those whose last member is at `end` - 1, `end` - 1 - `stride` and so on.
  std::uint64_t outside(std::size_t size, std::size_t end, std::int64_t low, std::int64_t high, std::size_t stride) {
    if (size == 1) return std::count_if(&values[0], &values[0] + end, [&](auto v) { return v < low || v >= high; });
    if (size == 2) return pairs_under(end, low) + binomials_[2][end] - pairs_under(end, high);
    std::uint64_t count = 0;
    for (; end >= size; end -= std::min(end, stride)) {
      const std::int64_t last = values[end - 1], from = last + least(size - 1), to = most(size, end);
      if (to < low || from >= high) {
        count += binomials_[size - 1][end - 1];
      } else if (from < low || to >= high) {
        count += outside(size - 1, end - 1, low - last, high - last, 1);
      }
    }
    return count;
  }

  // Moves each subset in turn from group `from` to group `to`, and counts those that reach. `stride` is as above.
  std::uint64_t reaching(std::size_t size, std::size_t end, std::size_t stride, const Judge& judge, Totals& totals,
                         Code from, Code to) {
    if (size == 0) return spend(16), judge.reaches(totals);
    std::uint64_t count = 0;
    for (; end >= size; end -= std::min(end, stride)) {
      move(totals, from, to, values[end - 1]);
      count += reaching(size - 1, end - 1, 1, judge, totals, from, to);
      move(totals, to, from, values[end - 1]);
    }
    return count;
  }

  void spend(std::size_t steps) {
    if ((steps_ += steps) < 1 << 16) return;
    steps_ = 0;
    worker_.checkpoint();
  }

  std::vector<std::int64_t> values;

 private:
  static void move(Totals& totals, Code from, Code to, std::int64_t score) {
    totals.add(to, score);
    totals.sums[from] -= score, totals.squares[from] -= Int128{score} * score;
  }

  std::uint64_t pairs_under(std::size_t end, std::int64_t bound) {
    if (least(2) >= bound) return 0;
    if (most(2, end) < bound) return binomials_[2][end];
    spend(end);
    std::uint64_t count = 0;
    for (std::size_t small = 0, large = end - 1; small < large;) {
      const std::size_t under = values[small] + values[large] < bound;
      count += under * (large - small), small += under, large -= 1 - under;
    }
    return count;
  }

  const std::vector<std::vector<std::uint64_t>>& binomials_;
  Worker& worker_;
  std::vector<std::int64_t> below_;
  std::size_t steps_ = 0;
};

class Peeling : public Route {
 public:
  explicit Peeling(const Problem& problem) : problem_(problem), order_(problem.design.groups()) {
    const std::vector<std::int64_t>& sizes = problem.design.sizes;
    std::iota(order_.begin(), order_.end(), 0);
    std::stable_sort(order_.begin(), order_.end(), [&](Code a, Code b) { return sizes[a] > sizes[b]; });
    size_ = sizes[order_[1]], pool_ = size_ + sizes[order_[0]];
    // The two largest groups share the label 0.
    std::vector<Code> codes(pool_);
    for (Code label = 1; label + 1 < std::ssize(order_); ++label)
      codes.resize(codes.size() + sizes[order_[label + 1]], label);
    outer_.emplace(Groups{codes, order_.size() - 1}, std::span<const Code>{});
    first_.emplace(*outer_);
    symmetry_ = symmetry_of(earlier_twins(*outer_));
  }

  Cost cost() const override {
    if (choose(pool_, size_) > 0x1p62) return {HUGE_VAL};
    const double search = problem_.judge.needs_squares()
                              ? choose(pool_, size_) * 80 * static_cast<double>(order_.size())
                          : size_ < 3 ? 0
                                      : 7 * choose(pool_, size_ - 1) * std::pow(0.8, size_ - 3);
    const auto n = static_cast<double>(problem_.design.size());
    return {first_->size() * (1500 + 15 * n + search) + 100 * n, 100 * n, 8 * n * static_cast<double>(size_ + 4)};
  }

  std::uint64_t prepare(const Control&) override {
    sorted_ = problem_.scores.values;
    std::sort(sorted_.begin(), sorted_.end());
    binomials_.assign(size_ + 1, std::vector<std::uint64_t>(pool_ + 1));
    std::fill(binomials_[0].begin(), binomials_[0].end(), 1);
    for (std::int64_t r = 1; r <= size_; ++r) {
      std::partial_sum(binomials_[r - 1].begin(), binomials_[r - 1].end() - 1, binomials_[r].begin() + 1);
    }
    pieces_ = {first_->size(), cost().time};
    if (size_ > 2 || problem_.judge.needs_squares())
      slices_ = Pieces(static_cast<double>(pool_), cost().time / first_->size()).count;
    return pieces_.count * slices_;
  }

  Count count(std::uint64_t piece, Worker& worker) const override {
    const std::uint64_t run = piece / slices_, slice = piece % slices_;
    Enumeration outer = *first_;
    outer.seek(pieces_.begin(run));
    Subsets subsets(binomials_, worker);
    Totals totals = problem_.judge.no_totals();
    Count hits;
    for (std::uint64_t left = pieces_.end(run) - pieces_.begin(run); left > 0; --left, outer.next()) {
      totals.clear();
      subsets.values.clear();
      for (std::size_t at = 0; at < sorted_.size(); ++at) {
        const Code label = outer.labels()[at];
        label ? totals.add(order_[label + 1], sorted_[at]) : subsets.values.push_back(sorted_[at]);
      }
      if (problem_.judge.needs_squares()) {
        for (const std::int64_t score : subsets.values) totals.add(order_[0], score);
        hits += subsets.reaching(size_, pool_ - slice, slices_, problem_.judge, totals, order_[0], order_[1]);
      } else {
        subsets.sum_up();
        const auto [low, high] = too_weak(subsets, totals);
        hits += subsets.outside(size_, pool_ - slice, low, high, slices_);
      }
      subsets.spend(sorted_.size());
    }
    return hits * symmetry_;
  }

 private:
  // The sums [low, high) of the second largest group that do not reach, given the smaller groups' `totals`. Strength is
  // a parabola in that sum, which doubles solve nearly and the judge exactly.
  std::pair<std::int64_t, std::int64_t> too_weak(const Subsets& subsets, Totals& totals) const {
    const std::int64_t pooled = subsets.least(pool_);
    const Int128 share = Int128{pooled} * size_;
    const auto vertex = static_cast<std::int64_t>(share / pool_ + (share % pool_ > 0));
    const auto with = [&](std::int64_t sum) -> const Totals& {
      totals.sums[order_[1]] = sum, totals.sums[order_[0]] = pooled - sum;
      return totals;
    };
    const auto total = static_cast<double>(pooled), pool = static_cast<double>(pool_),
               size = static_cast<double>(size_);
    const double needed = problem_.judge.surely_above() - problem_.judge.strength(totals) - total * total / pool;
    const auto radius =
        static_cast<std::int64_t>(std::sqrt(std::clamp(needed * size * (1 - size / pool), 0.0, 0x1p120)));
    const auto reaches = [&](std::int64_t sum) { return problem_.judge.reaches(with(sum)); };
    const std::int64_t least = subsets.least(size_), end = subsets.most(size_, pool_) + 1;
    return {first_where(least, vertex, std::max(least, vertex - radius), [&](auto sum) { return !reaches(sum); }),
            first_where(vertex, end, std::min(end - 1, vertex + radius), reaches)};
  }

  const Problem& problem_;
  std::vector<Code> order_;   // The groups, largest first.
  std::int64_t size_, pool_;  // The size of the second largest, and of the two largest together.
  std::optional<Design> outer_;
  std::optional<Enumeration> first_;
  Count symmetry_;
  std::vector<std::int64_t> sorted_;
  std::vector<std::vector<std::uint64_t>> binomials_;  // [r][n]
  Pieces pieces_{1, 0};
  std::uint64_t slices_ = 1;
};

}  // namespace

std::unique_ptr<Route> by_peeling(const Problem& problem) {
  if (problem.design.strata.size() > 1) return nullptr;
  return std::make_unique<Peeling>(problem);
}

}  // namespace oneway::permutation
