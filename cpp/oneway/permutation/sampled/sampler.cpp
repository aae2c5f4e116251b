#include "oneway/permutation/sampled/sampler.hpp"

#include <bit>
#include <numeric>

#include "oneway/permutation/sampled/largest_t.hpp"

namespace oneway::permutation {
namespace {

// The lanes in use of one deal, and the number within the share of the first.
struct Batch {
  Dealer& dealer;
  std::uint32_t lanes;
  std::uint64_t first;

  std::uint64_t number_of(unsigned lane) const { return first + std::popcount(lanes & ((1u << lane) - 1)); }

  std::uint32_t hits(const Judge& judge) const { return dealer.hits(lanes, judge); }

  template <class Visit>
  void for_each(Visit visit) const {
    std::uint64_t number = first;
    for (std::uint32_t rest = lanes; rest; rest &= rest - 1) visit(number++, dealer.totals(std::countr_zero(rest)));
  }
};

// Each thread starts from a copy of `empty`, calls visit(found, batch) in rising order, and ends with merge(found).
template <class Found, class Visit, class Merge>
void deal(const Deck& deck, Key key, Share share, const Control& control, Found empty, Visit visit, Merge merge) {
  run_blocks(share.first_block, share.last_block, control, [&](Worker& worker) {
    const std::unique_ptr<Dealer> dealer = deck.dealer(worker);
    Found found = empty;
    while (const auto block = worker.next()) {
      dealer->start(key, *block);
      const std::uint64_t end = share.offset(*block + 1);
      for (std::uint64_t at = share.offset(*block); at < end;) {
        const std::uint32_t lanes = dealer->deal_at_most(end - at);
        visit(found, Batch{*dealer, lanes, at});
        at += std::popcount(lanes);
      }
    }
    const auto lock = worker.exclusive();
    merge(found);
  });
}

}  // namespace

std::uint64_t Sampler::draws_per_block() const {
  std::size_t moved = 1;
  for (const Stratum& stratum : problem_.design.strata) moved += stratum.size() - largest_cell(stratum).size();
  // A block may begin with a copy of the scores.
  const std::size_t n = problem_.design.size();
  return n > kLongestWalk ? 4 * n / moved : std::clamp<std::size_t>((1 << 22) / n, 256, 8192);
}

std::uint64_t Sampler::count_hits(Key key, Share share, const Control& control) const {
  if (problem_.judge.is_trivial()) return share.size();
  std::uint64_t total = 0;
  deal(
      *deck_, key, share, control, std::uint64_t{0},
      [&](std::uint64_t& count, const Batch& batch) { count += std::popcount(batch.hits(problem_.judge)); },
      [&](std::uint64_t count) { total += count; });
  return total;
}

std::vector<std::uint64_t> Sampler::first_hits(std::size_t most, Key key, Share share, const Control& control) const {
  std::vector<std::uint64_t> all;
  const auto visit = [&](std::vector<std::uint64_t>& found, const Batch& batch) {
    if (found.size() >= most) return;
    for (std::uint32_t hits = batch.hits(problem_.judge); hits; hits &= hits - 1) {
      found.push_back(share.first_draw(share.first_block) + batch.number_of(std::countr_zero(hits)));
    }
  };
  deal(*deck_, key, share, control, all, visit,
       [&](auto& found) { all.insert(all.end(), found.begin(), found.end()); });
  std::sort(all.begin(), all.end());
  all.resize(std::min(all.size(), most));
  return all;
}

std::uint64_t Sampler::keep_statistics(std::span<double> statistics, Key key, Share share,
                                       const Control& control) const {
  const Judge& judge = problem_.judge;
  std::uint64_t total = 0;
  const auto visit = [&](std::uint64_t& count, const Batch& batch) {
    batch.for_each([&](std::uint64_t number, const Totals& totals) {
      const double strength = judge.strength(totals);
      statistics[number] = judge.statistic(strength);
      count += judge.reaches(totals, strength);
    });
  };
  deal(*deck_, key, share, control, std::uint64_t{0}, visit, [&](std::uint64_t count) { total += count; });
  return total;
}

std::vector<double> Sampler::observed_t(std::span<const Code> first, std::span<const Code> second) const {
  std::vector<double> t(first.size());
  for (std::size_t i = 0; i < t.size(); ++i) t[i] = least_observed_t(problem_, first[i], second[i]);
  return t;
}

std::vector<std::int64_t> Sampler::count_largest_t(std::span<const double> thresholds, Key key, Share share,
                                                   const Control& control) const {
  struct Found {
    LargestT largest_t;
    std::vector<std::int64_t> by_thresholds_reached;
  };
  std::vector<std::int64_t> counts(thresholds.size() + 1);
  const auto visit = [&](Found& found, const Batch& batch) {
    batch.for_each([&](std::uint64_t, const Totals& totals) {
      const auto above = std::upper_bound(thresholds.begin(), thresholds.end(), found.largest_t(totals));
      ++found.by_thresholds_reached[above - thresholds.begin()];
    });
  };
  deal(*deck_, key, share, control, Found{LargestT(problem_), counts}, visit, [&](const Found& found) {
    for (std::size_t i = 0; i < counts.size(); ++i) counts[i] += found.by_thresholds_reached[i];
  });
  std::partial_sum(counts.rbegin(), counts.rend(), counts.rbegin());
  return {counts.begin() + 1, counts.end()};
}

std::vector<std::int64_t> Sampler::dealt_sums(Key key, Share share, const Control& control) const {
  const std::size_t k = problem_.design.groups();
  std::vector<std::int64_t> sums(share.size() * k);
  const auto visit = [&](int, const Batch& batch) {
    batch.for_each([&](std::uint64_t row, const Totals& totals) { std::ranges::copy(totals.sums, &sums[row * k]); });
  };
  deal(*deck_, key, share, control, 0, visit, [](int) {});
  return sums;
}

}  // namespace oneway::permutation
