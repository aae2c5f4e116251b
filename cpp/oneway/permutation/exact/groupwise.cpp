// The route for a few distinct scores in many groups, as with yes-or-no data: fill one group after another, and keep
// only how many of each score are used and the strength so far. Half the groups are filled from each end.
#include <numbers>

#include "oneway/permutation/exact/layer.hpp"

namespace oneway::permutation {
namespace {

constexpr std::size_t kMostValues = 8;
constexpr double kMostStates = 4e6;

// A key is a strength times the least common multiple of the sizes. It is whole, so without noise it is the tie rule.
struct Entry {
  std::int64_t key;
  Count ways, tail = 0;  // `tail` is the ways of this entry and all later ones.
};

// Keys rise. The last is kSure, and stands for all that will reach the observed key whatever the other groups hold.
using List = std::vector<Entry>;
constexpr std::int64_t kSure = std::int64_t{1} << 62;

// Adds up the ways by key: in place if the keys in [low, high) are few, and otherwise by sorting.
class Collector {
 public:
  void start(std::int64_t low, std::int64_t high, std::size_t arrivals) {
    low_ = low, sure = 0;
    loose_.clear();
    dense_.assign(high > low && static_cast<std::size_t>(high - low) < 8 * arrivals ? high - low : 0, 0);
  }

  void add(std::int64_t key, Count ways) {
    dense_.empty() ? loose_.push_back({key, ways}) : void(dense_[key - low_] += ways);
  }

  List finish() {
    List list;
    for (std::int64_t at = 0; at < std::ssize(dense_); ++at) {
      if (dense_[at].bits()) list.push_back({low_ + at, dense_[at]});
    }
    // Stable, so that huge counts round alike in every library.
    std::stable_sort(loose_.begin(), loose_.end(), [](const Entry& a, const Entry& b) { return a.key < b.key; });
    for (const Entry& entry : loose_) {
      list.empty() || list.back().key != entry.key ? list.push_back(entry) : void(list.back().ways += entry.ways);
    }
    list.push_back({kSure, sure});
    list.shrink_to_fit();
    Count tail;
    for (auto entry = list.rbegin(); entry != list.rend(); ++entry) entry->tail = tail += entry->ways;
    return list;
  }

  Count sure;

 private:
  std::int64_t low_ = 0;
  std::vector<Count> dense_;
  List loose_;
};

class Groupwise : public Route {
 public:
  Groupwise(const Problem& problem, std::vector<Tie> ties, std::int64_t multiple)
      : ties_(std::move(ties)), multiple_(multiple), size_(std::ssize(problem.scores.values)) {
    std::ranges::stable_sort(ties_, {}, &Tie::copies);
    for (const Tie& tie : ties_) copies_.push_back(tie.copies);
    total_ = sum_of(copies_);
    for (const Cell& cell : problem.design.strata[0].cells) {
      sizes_.push_back(problem.design.sizes[cell.group]);
      bar_ += least_key(problem.judge.observed().sums[cell.group], sizes_.back());
    }
    std::ranges::sort(sizes_);
    const std::vector<Cost> lefts = costs_of(sizes_), rights = costs_of({sizes_.rbegin(), sizes_.rend()});
    for (std::size_t cut = 1; cut < sizes_.size(); ++cut) {
      const Cost &left = lefts[cut - 1], &right = rights[sizes_.size() - cut - 1];
      const double time = left.time + right.time, bytes = left.bytes + right.bytes;
      if (time < cost_.time && bytes < kMostBytes) cut_ = static_cast<std::ptrdiff_t>(cut), cost_ = {time, time, bytes};
    }
  }

  Cost cost() const override { return cost_; }

  std::uint64_t prepare(const Control& given) override {
    const Control control{cost_.time > 3e6 ? given.threads : 1, given.poll};
    left_ = filled({sizes_.begin(), sizes_.begin() + cut_}, control);
    right_ = filled({sizes_.rbegin(), sizes_.rend() - cut_}, control);
    return 1;
  }

  Count count(std::uint64_t, Worker& worker) const override {
    std::vector<Binomials> choices(copies_.begin(), copies_.end());
    Counts used(copies_.size()), rest(copies_.size());
    Count hits;
    spread(cells_of(copies_), std::reduce(sizes_.begin(), sizes_.begin() + cut_), used, [&] {
      worker.checkpoint();
      std::ranges::transform(copies_, used, rest.begin(), std::minus{});
      const List& others = right_[state_of(rest)];
      auto first = others.end() - 1;
      Count ways;
      for (const Entry& entry : left_[state_of(used)]) {
        while (first != others.begin() && first[-1].key >= bar_ - entry.key) --first;
        ways += entry.ways * first->tail;
      }
      for (std::size_t v = 0; v < used.size(); ++v) ways *= choices[v](used[v]);
      hits += ways;
    });
    return hits;
  }

 private:
  static std::vector<Cell> cells_of(const Counts& counts) {
    std::vector<Cell> cells;
    std::size_t at = 0;
    for (const std::size_t count : counts)
      cells.push_back({static_cast<Code>(cells.size()), at, at + count}), at += count;
    return cells;
  }

  // The count of the commonest score follows from the others'.
  std::size_t state_of(const Counts& used) const {
    std::int64_t state = 0;
    for (std::size_t v = 0; v + 1 < used.size(); ++v) state = state * (copies_[v] + 1) + used[v];
    return static_cast<std::size_t>(state);
  }

  std::int64_t sum_of(const Counts& counts) const {
    std::int64_t sum = 0;
    for (std::size_t v = 0; v < counts.size(); ++v) sum += counts[v] * ties_[v].score;
    return sum;
  }

  // Of any groups that have this sum and size together. It is the key itself for one group.
  std::int64_t least_key(std::int64_t sum, std::int64_t size) const {
    return static_cast<std::int64_t>((Int128{sum} * sum * multiple_ + size - 1) / size);
  }

  // By state, once groups of these sizes are filled.
  std::vector<List> filled(const Counts& sizes, const Control& control) const {
    std::vector<List> lists{{{0, 1, 1}, {kSure, 0, 0}}};
    std::int64_t placed = 0;
    for (const std::int64_t size : sizes) {
      if (control.poll) control.poll(0);
      std::vector<Counts> states;
      Counts used(copies_.size());
      spread(cells_of(copies_), placed += size, used, [&] { states.push_back(used); });
      std::vector<List> next(state_of(states.back()) + 1);
      run_blocks(0, states.size(), control, [&](Worker& worker) {
        Collector collector;
        while (const auto at = worker.next())
          next[state_of(states[*at])] = list_of(states[*at], size, lists, collector);
      });
      lists = std::move(next);
    }
    return lists;
  }

  // The list of the state `used`, from those `before` its last group.
  List list_of(const Counts& used, std::int64_t size, const std::vector<List>& before, Collector& collector) const {
    const std::int64_t placed = std::reduce(used.begin(), used.end()), sum = sum_of(used), weight = multiple_ / size;
    const std::int64_t enough = bar_ - least_key(total_ - sum, size_ - placed);
    const std::vector<Cell> cells = cells_of(used);
    const std::size_t state = state_of(used);
    Counts own(used.size());
    std::size_t arrivals = 0;
    spread(cells, size, own, [&] { arrivals += before[state - state_of(own)].size() - 1; });
    collector.start(least_key(sum, placed), enough, arrivals);
    std::vector<Binomials> choices(used.begin(), used.end());
    spread(cells, size, own, [&] {
      Count ways = 1;
      for (std::size_t v = 0; v < own.size(); ++v) ways *= choices[v](own[v]);
      const std::int64_t rise = sum_of(own) * sum_of(own) * weight;
      const Entry* entry = before[state - state_of(own)].data();
      for (; entry->key + rise < enough; ++entry) collector.add(entry->key + rise, entry->ways * ways);
      collector.sure += entry->tail * ways;
    });
    return collector.finish();
  }

  // Of filling the first group, the first two and so on. Entries are the lattice points inside a ball, less the
  // repeats.
  std::vector<Cost> costs_of(const Counts& sizes) const {
    const std::vector<double> spreads = spreads_by_total(cells_of(copies_));
    const auto [least, most] = std::ranges::minmax(ties_, {}, &Tie::score);
    const auto values = static_cast<double>(ties_.size()), width = static_cast<double>(most.score - least.score);
    const auto keys = static_cast<double>(bar_ - least_key(total_, size_));
    const double between = keys / static_cast<double>(multiple_), slots = static_cast<double>(state_of(copies_) + 1);
    // The share of the ways to fill n places whose sum does not settle the matter.
    const auto open = [&](double n) {
      return (2 * std::sqrt(between * n) + 1) / (n * width + 1) * std::pow(values - 1, 0.75);
    };
    std::vector<Cost> costs;
    double time = 0, bytes = 0, entries = 1, ball = 1;
    std::int64_t placed = 0, step = 0;
    for (const std::int64_t size : sizes) {
      const double before = spreads[placed], states = spreads[placed += size], options = spreads[size];
      const double share = open(static_cast<double>(size)), dimensions = static_cast<double>(costs.size() + 1);
      ball *= options * share * std::min(1.0, std::sqrt(std::numbers::pi / (2 * dimensions + 1)));
      step = std::gcd(step, multiple_ / size);
      const double arrivals = std::min(entries * options * std::min(share, 1.0), ball);
      const double room =
          states * std::min(open(static_cast<double>(placed)), 1.0) * (keys / static_cast<double>(step) + 1);
      bytes = std::max(bytes, 48 * (entries + std::min(arrivals, room)) + 300 * states + 48 * slots);
      entries = std::min(arrivals, room);
      time += 700 * states + 10 * slots + before * std::min(options, states) * 45 * values + 30 * entries;
      time += arrivals * (room * static_cast<double>(step) < 8 * arrivals ? 8 : 100);
      costs.push_back({time, time, bytes});
    }
    return costs;
  }

  std::vector<Tie> ties_;  // The commonest last.
  Counts copies_, sizes_;
  std::int64_t multiple_, size_, total_ = 0, bar_ = 0;
  std::ptrdiff_t cut_ = 0;
  Cost cost_{HUGE_VAL};
  std::vector<List> left_, right_;
};

}  // namespace

std::unique_ptr<Route> by_groupwise(const Problem& problem) {
  const Design& design = problem.design;
  if (design.strata.size() > 1 || problem.judge.needs_squares() || problem.scores.noise > 0) return nullptr;
  if (design.strata[0].cells.size() < 3) return nullptr;
  std::vector<Tie> ties = ties_of(problem);
  double squares = 0, states = 1, commonest = 1;
  for (const Tie& tie : ties) {
    const auto score = static_cast<double>(tie.score), copies = static_cast<double>(tie.copies);
    squares += copies * score * score, states *= copies + 1, commonest = std::max(commonest, copies + 1);
  }
  if (ties.size() > kMostValues || states / commonest > kMostStates) return nullptr;
  // No strength exceeds the scores' sum of squares, so every key stays well below kSure.
  std::int64_t multiple = 1;
  for (const Cell& cell : design.strata[0].cells) {
    const std::int64_t size = design.sizes[cell.group], more = size / std::gcd(size, multiple);
    if (squares * static_cast<double>(multiple) * static_cast<double>(more) > 0x1p61) return nullptr;
    multiple *= more;
  }
  return std::make_unique<Groupwise>(problem, std::move(ties), multiple);
}

}  // namespace oneway::permutation
