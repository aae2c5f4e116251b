#include "oneway/permutation/exact/layer.hpp"

#include <map>
#include <numeric>

namespace oneway::permutation {
namespace {

class Multinomials {
 public:
  Count operator()(const Counts& counts) {
    Count ways = 1;
    std::uint64_t n = 0;
    for (const std::uint64_t count : counts) {
      n += count;
      if (count > 0 && count < n) ways *= rows_.try_emplace(n, n).first->second(count);
    }
    return ways;
  }

 private:
  std::map<std::uint64_t, Binomials> rows_;
};

// Fills one table, and joins entries whose totals are equal if scores lie on a grid. Others hardly ever are.
class Filler {
 public:
  Filler(Table& table, const Problem& problem)
      : table_(table), totals_(problem.judge.no_totals()), joins_(problem.scores.noise == 0) {}

  void reserve(std::size_t largest, std::size_t total) {
    const std::size_t size = joins_ ? std::min(total, 2 * largest) : total;
    table_.ways.reserve(size);
    table_.sums.reserve(size * totals_.sums.size());
    table_.squares.reserve(size * totals_.squares.size());
    if (joins_) slots_.resize(std::bit_ceil(2 * size + 2));
  }

  // `tie` has one entry.
  void add(const Table& source, const Table& tie, Worker& worker) {
    for (std::size_t entry = 0; entry < source.size(); ++entry) {
      if (++arrivals_ % 4096 == 0) worker.checkpoint();
      source.add(entry, tie, totals_);
      const Count ways = source.ways[entry] * tie.ways[0];
      if (joins_) {
        if (2 * table_.size() >= slots_.size()) rehash(worker);
        std::uint32_t& slot = slot_of(totals_.sums.data(), totals_.squares.data());
        if (slot) {
          table_.ways[slot - 1] += ways;
          continue;
        }
        slot = static_cast<std::uint32_t>(table_.size() + 1);
      }
      for (const std::int64_t sum : totals_.sums) table_.sums.push_back(sum);
      for (const Int128 square : totals_.squares) table_.squares.push_back(square);
      table_.ways.push_back(ways);
    }
  }

 private:
  // A slot holds an entry's number from 1, or 0.
  std::uint32_t& slot_of(const std::int64_t* sums, const Int128* squares) {
    const std::size_t k = totals_.sums.size(), squared = totals_.squares.size();
    std::uint64_t hash = 0;
    for (std::size_t j = 1; j < k; ++j) hash = (hash + static_cast<std::uint64_t>(sums[j])) * 0x9e3779b97f4a7c15;
    for (std::size_t j = 1; j < squared; ++j)
      hash = (hash + static_cast<std::uint64_t>(squares[j])) * 0x9e3779b97f4a7c15;
    for (std::size_t at = hash >> std::countl_zero(slots_.size() - 1);; at = (at + 1) & (slots_.size() - 1)) {
      if (slots_[at] == 0) return slots_[at];
      const std::size_t first = (slots_[at] - 1) * k;
      bool same = true;
      for (std::size_t j = 1; j < k; ++j) same &= sums[j] == table_.sums[first + j];
      for (std::size_t j = 1; j < squared; ++j) same &= squares[j] == table_.squares[first + j];
      if (same) return slots_[at];
    }
  }

  void rehash(Worker& worker) {
    slots_.assign(2 * slots_.size(), 0);
    for (std::uint32_t entry = 0; entry < table_.size(); ++entry) {
      if (entry % 4096 == 0) worker.checkpoint();
      slot_of(&table_.sums[entry * totals_.sums.size()], table_.squares.data() + entry * totals_.squares.size()) =
          entry + 1;
    }
  }

  Table& table_;
  Totals totals_;
  bool joins_;
  std::size_t arrivals_ = 0;
  std::vector<std::uint32_t> slots_;
};

// Fills the empty tables of `next` from the labellings of `layer` followed by those of `tie`.
void fill(Layer& next, const Layer& layer, const Layer& tie, const Problem& problem, const Control& control) {
  std::size_t entries = 0;
  for (const Table& table : layer) entries += table.size();
  const unsigned threads = entries * tie.size() > 1 << 14 ? control.threads : 1;
  run_blocks(0, next.size(), {threads, control.poll}, [&](Worker& worker) {
    std::vector<std::pair<const Table*, const Table*>> matches;
    while (const auto index = worker.next()) {
      std::size_t largest = 0, total = 0;
      matches.clear();
      for_each_match(layer, tie, next[*index].counts, [&](const Table& source, const Table& last) {
        matches.emplace_back(&source, &last);
        largest = std::max(largest, source.size()), total += source.size();
      });
      Filler filler(next[*index], problem);
      filler.reserve(largest, total);
      for (const auto& [source, last] : matches) filler.add(*source, *last, worker);
    }
  });
}

}  // namespace

std::vector<Tie> ties_of(const Problem& problem) {
  std::vector<std::int64_t> scores = problem.scores.values;
  if (problem.judge.needs_squares()) {
    // Welch's statistic ignores a shift. Measured from the mean, one outlier would make every variance cancel.
    std::vector<std::int64_t> order = scores;
    const auto median = order.begin() + std::ssize(order) / 2;
    std::nth_element(order.begin(), median, order.end());
    for (std::int64_t& score : scores) score -= *median;
  }
  std::vector<Tie> ties;
  for (const Stratum& stratum : problem.design.strata) {
    std::sort(scores.data() + stratum.begin, scores.data() + stratum.end);
    for (std::size_t at = stratum.begin; at < stratum.end; ++at) {
      if (at == stratum.begin || scores[at] != scores[at - 1]) ties.push_back({&stratum, scores[at], 0});
      ++ties.back().copies;
    }
  }
  return ties;
}

Layer layer_of(const Tie& tie, const Problem& problem, const Control& control) {
  Layer layer;
  Multinomials multinomial;
  Counts counts(problem.design.groups());
  spread(tie.stratum->cells, tie.copies, counts, [&] {
    if (control.poll && layer.size() % 1024 == 0) control.poll(0);
    Totals totals = problem.judge.no_totals();
    for (std::size_t j = 0; j < totals.sums.size(); ++j) totals.sums[j] = counts[j] * tie.score;
    for (std::size_t j = 0; j < totals.squares.size(); ++j) totals.squares[j] = Int128{totals.sums[j]} * tie.score;
    layer.push_back({counts, std::move(totals.sums), std::move(totals.squares), {multinomial(counts)}});
  });
  return layer;
}

Layer layer_of(std::span<const Tie> ties, const Problem& problem, const std::function<bool(const Counts&)>& wanted,
               const Control& control) {
  Layer layer = layer_of({&problem.design.strata[0], 0, 0}, problem, control);
  Counts counts(problem.design.groups());  // Of the strata that are complete.
  std::int64_t placed = 0;
  for (const Tie& tie : ties) {
    Layer next;
    placed += tie.copies;
    spread(tie.stratum->cells, placed, counts, [&] {
      if (&tie != &ties.back() || wanted(counts)) next.push_back({counts, {}, {}, {}});
    });
    fill(next, layer, layer_of(tie, problem, control), problem, control);
    layer = std::move(next);
    if (placed < static_cast<std::int64_t>(tie.stratum->size())) continue;
    for (const Cell& cell : tie.stratum->cells) counts[cell.group] += static_cast<std::int64_t>(cell.size());
    placed = 0;
  }
  return layer;
}

void for_each_match(const Layer& a, const Layer& b, const Counts& counts,
                    const std::function<void(const Table&, const Table&)>& visit) {
  const bool a_is_shorter = a.size() < b.size();
  const Layer& longer = a_is_shorter ? b : a;
  Counts rest(counts.size());
  for (const Table& table : a_is_shorter ? a : b) {
    std::transform(counts.begin(), counts.end(), table.counts.begin(), rest.begin(), std::minus{});
    if (*std::min_element(rest.begin(), rest.end()) < 0) continue;
    const auto match =
        std::partition_point(longer.begin(), longer.end(), [&](const Table& t) { return t.counts < rest; });
    if (match == longer.end() || match->counts != rest) continue;
    a_is_shorter ? visit(table, *match) : visit(*match, table);
  }
}

}  // namespace oneway::permutation
