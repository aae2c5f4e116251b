#include "oneway/permutation/exact/cut.hpp"

#include <numeric>

#include "oneway/permutation/exact/enumeration.hpp"
#include "oneway/permutation/exact/index.hpp"

namespace oneway::permutation {
namespace {

// Each table is allocated and freed by itself, and freeing cannot be interrupted.
constexpr double kMostTables = 3e5;

// By m: the number of ways to label m places of this stratum, or infinity where that is slow to find.
std::vector<double> labellings_by_labels(const Stratum& stratum) {
  std::vector<double> ways(stratum.size() + 1, stratum.size() > 128 ? HUGE_VAL : 0);
  if (stratum.size() > 128) return ways;
  ways[0] = 1;
  for (const Cell& cell : stratum.cells) {
    for (std::size_t m = cell.end - stratum.begin; m > 0; --m) {
      double binomial = 1;
      for (std::size_t own = 1; own <= std::min(m, cell.size()); ++own) {
        binomial *= static_cast<double>(m + 1 - own) / static_cast<double>(own);
        ways[m] += binomial * ways[m - own];
      }
    }
  }
  return ways;
}

// How many distinct totals fit in one table when the scores lie on a grid.
class Lattice {
 public:
  explicit Lattice(const Problem& problem) : problem_(problem), ranges_(problem.design.groups()) {}

  // The room once `tie` is added.
  double add(const Tie& tie) {
    if (tie.stratum != stratum_) stratum_ = tie.stratum, origin_ = tie.score, count_ = sum_ = squares_ = extent_ = 0;
    step_ = std::gcd(step_, tie.score - origin_);
    const auto x = static_cast<double>(tie.score - origin_), copies = static_cast<double>(tie.copies);
    count_ += copies, sum_ += copies * x, squares_ += copies * x * x, width_ = std::max(width_, std::abs(x));
    // Among m evenly spread scores of deviation s, the sum of a share p ranges over 3.5 s m p (1 - p).
    const double extent = 3.5 * std::sqrt(std::max(squares_ * count_ - sum_ * sum_, 0.0));
    for (const Cell& cell : stratum_->cells) {
      const double share = static_cast<double>(cell.size()) / static_cast<double>(stratum_->size());
      ranges_[cell.group] += (extent - extent_) * share * (1 - share);
    }
    extent_ = extent;
    if (problem_.scores.noise > 0) return HUGE_VAL;
    const auto step = static_cast<double>(std::max<std::int64_t>(step_, 1));
    double room = 1, widest = 1;
    for (const double range : ranges_) {
      const double values =
          (1 + 0.75 * range / step) * (problem_.judge.needs_squares() ? 1 + range * width_ / step / step / 8 : 1);
      room *= values, widest = std::max(widest, values);
    }
    return room / widest;  // The last group's totals follow from the others'.
  }

 private:
  const Problem& problem_;
  std::vector<double> ranges_;
  const Stratum* stratum_ = nullptr;
  std::int64_t origin_ = 0, step_ = 0;
  double count_ = 0, sum_ = 0, squares_ = 0, extent_ = 0, width_ = 0;
};

// The layer of some ties from one end, and the step that makes it from the layer before.
struct Growth {
  double tables = 1, entries = 1, labels = 0;
  double arrivals = 1, matching = 0;  // The entries before equal ones are joined, and the time to match tables.
  double earlier = 0, step = 0;       // The time for the layers before, and for this one.
};

template <class Iterator>
std::vector<Growth> growth_of(Iterator tie, Iterator end, const Problem& problem) {
  const auto k = static_cast<double>(problem.design.groups());
  const double per_arrival = (problem.scores.noise > 0 ? 16 : 18) + (problem.judge.needs_squares() ? 12 : 5) * k;
  std::vector<Growth> layers(1);
  std::vector<double> tables, labellings;
  Lattice lattice(problem);
  double complete = 1;
  for (std::size_t placed = 0; tie != end && layers.back().entries < 1e13; ++tie) {
    const Growth last = layers.back();
    if (placed == 0) {
      tables = spreads_by_total(tie->stratum->cells), labellings = labellings_by_labels(*tie->stratum);
      complete = last.entries;
    }
    placed += tie->copies;
    const double options = tables[tie->copies];
    if (!(std::max(tables[placed], options) < kMostTables)) break;
    Growth& next = layers.emplace_back(Growth{tables[placed], 1, last.labels + static_cast<double>(tie->copies)});
    next.arrivals = std::min(last.entries * std::min(options, next.tables), complete * labellings[placed]);
    next.entries = std::min(next.arrivals, next.tables * lattice.add(*tie));
    next.matching = next.tables * (1000 + 80 * std::min(options, last.tables));
    next.earlier = last.earlier + last.step + 900 * options + 100 * next.tables;
    next.step = 1000 + next.matching + next.arrivals * per_arrival;
    placed %= tie->stratum->size();
  }
  return layers;
}

// The time to look one entry up among `size`. A search visits the leaves that the surface of a ball passes through.
double search_time(double size, double dimensions, bool is_welch) {
  if (is_welch) return 80 + (size + kFan) * 1.5 * (dimensions + 1);
  const double leaves = 1 + size / kFan;
  // A large index outgrows the cache.
  return 40 + 10 * std::log2(leaves) + 120 * std::max(std::log2(size / 3e4), 0.0) +
         (12 + 4 * dimensions) * std::min(leaves, dimensions * std::pow(leaves, 1 - 1 / dimensions));
}

}  // namespace

Cut best_cut(std::span<const Tie> ties, const Problem& problem) {
  const std::vector<Growth> lefts = growth_of(ties.begin(), ties.end(), problem);
  const std::vector<Growth> rights = growth_of(ties.rbegin(), ties.rend(), problem);
  const Count twins = symmetry_of(earlier_twins(problem.design));
  const double k = static_cast<double>(problem.design.groups()), symmetry = static_cast<double>(twins.bits());
  const bool is_welch = problem.judge.needs_squares();
  const double entry_bytes = 16 + (is_welch ? 24 : 8) * k;
  Cut best;
  if (twins.shift() > 0) return best;
  for (std::size_t at = std::max<std::size_t>(ties.size() + 1 - rights.size(), 1);
       at < lefts.size() && at < ties.size(); ++at) {
    const Growth &left = lefts[at], &before = lefts[at - 1], &right = rights[ties.size() - at];
    if (right.labels * std::log2(k) > kIndexBits && at + 1 < ties.size()) continue;
    // The share of the tables at the cut that is left by the symmetry of twins.
    const double kept = std::min(1.0, 1 / symmetry + 1 / std::sqrt(right.tables * symmetry) + 1 / right.tables);
    const double indexed = right.entries * kept, size = right.entries / right.tables * (right.tables > 1 ? k : 1);
    // A long tie lets counts stray far from even, and there most entries are settled without a search.
    const double searched = is_welch ? 1 : std::min(1.0, 0.2 + 4 / static_cast<double>(ties[at - 1].copies));
    const double search = 15 * kept + searched * search_time(size, k - 1, is_welch) / symmetry;
    const double index = right.earlier + right.step * kept + indexed * (40 + (is_welch ? 0 : 16 * std::log2(size + 1)));
    const double index_bytes = indexed * (2 * entry_bytes + 30) + rights[ties.size() - at - 1].entries * entry_bytes;
    for (const bool streams : {false, true}) {
      const double setup = index + 600 * right.tables * kept + left.earlier + (streams ? 0 : left.step * kept);
      const double time = setup + (streams ? left.matching * kept + left.arrivals * search : left.entries * search);
      const double bytes = index_bytes + 300 * (before.tables + left.tables + right.tables) +
                           1.5 * entry_bytes * (before.entries + (streams ? 0 : left.entries * kept));
      if (time < best.cost.time && bytes < kMostBytes) best = {at, streams, {time, setup, bytes}};
    }
  }
  return best;
}

}  // namespace oneway::permutation
