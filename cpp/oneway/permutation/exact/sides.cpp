// The route for four groups or more: put the groups on two sides, and deal the scores between the sides in every way.
// Strength is a sum over groups, so each deal needs a list for each side and not one for every pair of their entries.
#include <map>
#include <numeric>

#include "oneway/isa.hpp"
#include "oneway/kernels/exact/pairs.hpp"
#include "oneway/permutation/exact/enumeration.hpp"
#include "oneway/permutation/exact/route.hpp"
#include "oneway/permutation/exact/side.hpp"

namespace oneway::permutation {
namespace {

// If the right side holds nothing but twins of some groups on the left, those `shared` groups come last on the left,
// and only arrangements in which they all appear before the right side does are counted.
struct Split {
  std::vector<Code> left, right;
  std::int64_t shared = 0;
  double deals = 0;
  Cost cost{HUGE_VAL};
};

void estimate(Split& split, const Design& design) {
  const auto n = static_cast<std::int64_t>(design.size()), places = places_of(split.left, design);
  const double left = patterns_of(split.left, design), right = patterns_of(split.right, design);
  const auto on_left = static_cast<double>(split.left.size()), on_right = static_cast<double>(split.right.size());
  split.deals = choose(n - split.shared, places - split.shared);
  const double used = choose(n, places) / split.deals / choose(split.shared + std::ssize(split.right), split.shared);
  const double few = std::min(left * used, right), many = std::max(left * used, right);
  const double pairs = std::min(2 * few + many * (2 + few / 28), 9 * (few + many));
  const double each = 100 + 4 * static_cast<double>(n) + 0.5 * (left * on_left + right * on_right) + pairs;
  const double bytes =
      8 * (left * on_left * static_cast<double>(places) + right * on_right * static_cast<double>(n - places));
  split.cost = {split.deals * each + bytes, bytes, bytes};
}

Split best_split(const Design& design) {
  std::map<std::int64_t, std::vector<Code>> by_size;
  for (const Cell& cell : design.strata[0].cells) by_size[design.sizes[cell.group]].push_back(cell.group);
  std::size_t choices = 1;
  for (const auto& [size, twins] : by_size) choices = std::min<std::size_t>(choices * (twins.size() + 1), 512);
  Split best;
  for (std::size_t choice = 1; choice + 1 < choices; ++choice) {
    Split split;
    std::size_t digits = choice;
    for (const auto& [size, twins] : by_size) {
      const auto middle = twins.begin() + static_cast<std::ptrdiff_t>(digits % (twins.size() + 1));
      split.left.insert(split.left.end(), twins.begin(), middle);
      split.right.insert(split.right.end(), middle, twins.end());
      digits /= twins.size() + 1;
    }
    if (const std::int64_t size = design.sizes[split.right[0]]; size == design.sizes[split.right.back()]) {
      const auto is_other = [&](Code group) { return design.sizes[group] != size; };
      split.shared = split.left.end() - std::stable_partition(split.left.begin(), split.left.end(), is_other);
    }
    estimate(split, design);
    if (split.cost.time < best.cost.time && split.cost.bytes < kMostBytes) best = std::move(split);
  }
  return best;
}

class Sides : public Route {
 public:
  explicit Sides(const Problem& problem) : problem_(problem), split_(best_split(problem.design)) {}

  Cost cost() const override { return split_.cost; }

  std::uint64_t prepare(const Control& control) override {
    const Design& design = problem_.design;
    left_.emplace(split_.left, design, split_.shared > 0, control);
    right_.emplace(split_.right, design, false, control);
    symmetry_ = split_.shared ? symmetry_of(earlier_twins(design)) : left_->symmetry * right_->symmetry;
    std::vector<Code> codes(left_->places);
    codes.resize(design.size(), 1);
    deals_.emplace(Groups{codes, 2}, std::span<const Code>{});

    // Sums are updated for ever and never drift, because every sum of these multiples of `step` is a double.
    double total = 1;
    for (const std::int64_t score : problem_.scores.values) total += std::abs(static_cast<double>(score));
    const std::int64_t step = std::int64_t{1} << std::max(std::ilogb(total) - 51, 0);
    for (const std::int64_t score : problem_.scores.values)
      rounded_.push_back(static_cast<double>(score / step * step));
    band_ = band_for(problem_, static_cast<double>(step - 1) * std::sqrt(static_cast<double>(design.size())));
    pieces_ = {split_.deals, split_.cost.time};
    return pieces_.count;
  }

  Count count(std::uint64_t piece, Worker& worker) const override {
    // The deals that begin with `shared` scores on the left come first.
    Enumeration deal(*deals_, {-1, -1});
    deal.seek(pieces_.begin(piece));
    Hand hands[] = {Hand(*left_), Hand(*right_)};
    std::vector<std::int32_t> scratch(kPairScratch * (std::max(left_->stride, right_->stride) + 2 * kPairPadding));
    Totals totals = problem_.judge.no_totals();
    Count hits;
    for (std::uint64_t rest = pieces_.end(piece) - pieces_.begin(piece); rest > 0; --rest, deal.next()) {
      std::size_t on_right = 0;
      for (std::size_t at = 0; at < rounded_.size(); ++at) {
        const auto side = static_cast<std::size_t>(deal.labels()[at]);
        hands[0].positions[at - on_right] = hands[1].positions[on_right] = at;
        on_right += side;
      }
      hands[0].used = left_->open_by[hands[1].positions[0]];
      hits += count_deal(hands[0], hands[1], scratch.data(), totals);
      if (rest % 8 == 0 || left_->patterns + right_->patterns > 1 << 14) worker.checkpoint();
    }
    return hits * symmetry_;
  }

 private:
  std::uint64_t count_deal(Hand& left, Hand& right, std::int32_t* scratch, Totals& totals) const {
    if (left.take(rounded_) + right.take(rounded_) > band_.high) return left.used * right.used;
    Hand &shorter = left.used < right.used ? left : right, &longer = left.used < right.used ? right : left;
    const Strengths few = shorter.strengths(), many = longer.strengths();
    std::uint64_t hits = 0;
    auto recount = [&](std::size_t pattern) {
      for (std::size_t other = 0; other < few.size; ++other) {
        const double strength = few.values[other] + many.values[pattern];
        hits += strength > band_.high;
        if (strength > band_.high || strength < band_.low) continue;
        totals.clear();
        shorter.add_to(totals, other, problem_.scores);
        longer.add_to(totals, pattern, problem_.scores);
        hits += problem_.judge.reaches(totals);
      }
    };
    const std::uint64_t clear =
        dispatch([&]<Isa isa> { return count_pairs<isa>(few, many, band_, scratch, doubt_of(recount)); });
    return hits + clear;
  }

  const Problem& problem_;
  Split split_;
  std::optional<Side> left_, right_;
  std::optional<Design> deals_;
  std::vector<double> rounded_;
  Count symmetry_;
  Band band_{};
  Pieces pieces_{1, 0};
};

}  // namespace

std::unique_ptr<Route> by_sides(const Problem& problem) {
  const Design& design = problem.design;
  if (design.strata.size() > 1 || problem.judge.needs_squares()) return nullptr;
  if (design.strata[0].cells.size() < 4 || design.size() > 128) return nullptr;
  return std::make_unique<Sides>(problem);
}

}  // namespace oneway::permutation
