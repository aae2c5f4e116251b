// The route that meets in the middle of the scores: label each half in every way, index one half, and look the other up
// in it. Labellings with equal totals are joined as they arise, so ranks and rating scales are counted by their sums.
#include "oneway/permutation/exact/cut.hpp"
#include "oneway/permutation/exact/enumeration.hpp"
#include "oneway/permutation/exact/index.hpp"

namespace oneway::permutation {
namespace {

// Beyond this, even to plan takes too long.
constexpr std::size_t kMostScores = 1 << 21;

class Halves : public Route {
 public:
  explicit Halves(const Problem& problem)
      : problem_(problem),
        space_(problem),
        twins_(earlier_twins(problem.design)),
        ties_(ties_of(problem)),
        cut_(best_cut(ties_, problem)) {}

  Cost cost() const override { return cut_.cost; }

  std::uint64_t prepare(const Control& control) override {
    const std::vector<Tie> backwards(ties_.rbegin(), ties_.rend() - static_cast<std::ptrdiff_t>(cut_.at));
    right_ = layer_of(backwards, problem_, [&](const Counts& counts) { return in_order(rest_of(counts)); }, control);
    const auto wanted = [&](const Counts& counts) { return cut_.streams || in_order(counts); };
    left_ = layer_of({ties_.data(), cut_.at - cut_.streams}, problem_, wanted, control);
    streamed_ = layer_of(cut_.streams ? ties_[cut_.at - 1] : Tie{ties_[0].stratum, 0, 0}, problem_, control);
    indexes_.resize(right_.size());
    run_blocks(0, right_.size(), {cut_.cost.setup > 1e6 ? control.threads : 1, control.poll}, [&](Worker& worker) {
      while (const auto table = worker.next()) indexes_[*table] = Index(right_[*table], space_, worker);
    });
    // A piece is a slice of one table's work, or the work of several small tables.
    const double time = cut_.cost.time - cut_.cost.setup;
    runs_ = {static_cast<double>(right_.size()), time};
    slices_ = Pieces(0x1p16 / static_cast<double>(runs_.count), time / static_cast<double>(runs_.count) / 16).count;
    return runs_.count * slices_;
  }

  Count count(std::uint64_t piece, Worker& worker) const override {
    Count hits;
    for (std::size_t table = runs_.begin(piece / slices_); table < runs_.end(piece / slices_); ++table) {
      const Counts counts = rest_of(right_[table].counts);
      for_each_match(left_, streamed_, counts, [&](const Table& left, const Table& streamed) {
        hits += look_up(left, streamed, counts, indexes_[table], piece % slices_, worker) * streamed.ways[0];
      });
    }
    return hits;
  }

 private:
  Counts rest_of(Counts counts) const {
    for (std::size_t j = 0; j < counts.size(); ++j) counts[j] = problem_.design.sizes[j] - counts[j];
    return counts;
  }

  bool in_order(const Counts& counts) const {
    for (std::size_t j = 0; j < counts.size(); ++j) {
      if (twins_[j] >= 0 && counts[twins_[j]] > counts[j]) return false;
    }
    return true;
  }

  bool has_equal_twins(const Counts& counts) const {
    for (std::size_t j = 0; j < counts.size(); ++j) {
      if (twins_[j] >= 0 && counts[twins_[j]] == counts[j]) return true;
    }
    return false;
  }

  // How many labellings of the left half this one stands for: none unless twins rise by count and then by sum.
  std::uint64_t orbit(const Counts& counts, const Totals& totals) const {
    std::uint64_t swaps = 1, idle = 1, places[kMostGroups], equals[kMostGroups];
    for (std::size_t j = 0; j < counts.size(); ++j) {
      places[j] = equals[j] = 1;
      const Code twin = twins_[j];
      if (twin < 0) continue;
      swaps *= places[j] += places[twin];
      if (counts[twin] != counts[j]) continue;
      if (totals.sums[twin] > totals.sums[j]) return 0;
      if (totals.sums[twin] == totals.sums[j]) idle *= equals[j] += equals[twin];
    }
    return idle == 1 ? swaps : swaps / idle;
  }

  Count look_up(const Table& left, const Table& streamed, const Counts& counts, const Index& index, std::uint64_t slice,
                Worker& worker) const {
    Totals totals = problem_.judge.no_totals();
    double point[2 * kMostGroups];
    Count hits, settled;
    // Unless twins have equal counts, sums play no part in the orbit, and every entry has the same.
    const std::uint64_t shared = has_equal_twins(counts) ? 0 : orbit(counts, totals);
    // A Welch search visits every leaf, and one among a few leaves takes less time than to read the clock.
    const std::size_t between_checks = problem_.judge.needs_squares() ? 3 : 127;
    const std::size_t first = Pieces::part_of(left.size(), slice, slices_),
                      end = Pieces::part_of(left.size(), slice + 1, slices_);
    for (std::size_t entry = first; entry < end; ++entry) {
      left.add(entry, streamed, totals);
      if (((entry - first) & between_checks) == 0) worker.checkpoint();
      const std::uint64_t copies = shared ? 1 : orbit(counts, totals);
      if (copies == 0) continue;
      const Count ways = copies == 1 ? left.ways[entry] : left.ways[entry] * copies;
      if (index.all_reach(totals)) {
        settled += ways;
      } else {
        space_.locate(totals, point);
        hits += index.count(totals, point) * ways;
      }
    }
    return (hits + settled * index.all_ways()) * std::max<std::uint64_t>(shared, 1);
  }

  const Problem& problem_;
  Space space_;
  std::vector<Code> twins_;
  std::vector<Tie> ties_;
  Cut cut_;
  Layer left_, streamed_, right_;
  std::vector<Index> indexes_;  // By table of the right half.
  Pieces runs_{1, 0};
  std::uint64_t slices_ = 1;
};

}  // namespace

std::unique_ptr<Route> by_halves(const Problem& problem) {
  if (problem.design.groups() > kMostGroups || problem.design.size() > kMostScores) return nullptr;
  return std::make_unique<Halves>(problem);
}

}  // namespace oneway::permutation
