#include "oneway/kernels/simulation/block.hpp"

#include "oneway/kernels/simulation/normal.hpp"
#include "oneway/kernels/simulation/row_tests.hpp"

namespace oneway::simulation {
namespace {

// Enters the statistics of the data sets from `index` on into the counts.
class Ledger {
 public:
  Ledger(const Block& block, Counts& counts, std::size_t index, I64 is_outside)
      : block_(block), counts_(counts), index_(index), is_outside_(is_outside) {
    const std::size_t left = block.size - index;
    size_ = left < kLanes<double> ? left : kLanes<double>;
    counts.untransformable += count(is_outside);
  }

  [[gnu::always_inline]] void enter(Test test, F64 statistic) {
    enter(test, statistic, statistic > block_.rules.critical[test]);
  }

  [[gnu::always_inline]] void enter(Test test, F64 statistic, I64 rejects) {
    if (!block_.rules.runs[test]) return;
    counts_.rejected[test] += count(rejects & ~is_outside_);
    counts_.undefined[test] += count((statistic != statistic) | is_outside_);
    if (double* const kept = block_.kept[test]) {
      for (std::size_t lane = 0; lane < size_; ++lane) kept[index_ + lane] = is_outside_[lane] ? kNaN : statistic[lane];
    }
  }

  // Shows each data set to the host, and says which of them its permutation test rejects.
  I64 inspect_each(const F64* rows) const {
    I64 rejects{};
    for (std::size_t lane = 0; lane < size_; ++lane) {
      const double* const values = reinterpret_cast<const double*>(rows) + lane;
      rejects[lane] = inspect(*block_.host, index_ + lane, values, kLanes<double>) ? -1 : 0;
    }
    return rejects;
  }

 private:
  int count(I64 mask) const { return __builtin_popcount(bits_of(mask) & ((1u << size_) - 1)); }

  const Block& block_;
  Counts& counts_;
  std::size_t index_, size_;
  I64 is_outside_;
};

inline bool needs_variances(const Rules& rules) {
  return rules.runs[kWelch] || rules.runs[kWeighted] || rules.runs[kBartlett] || rules.runs[kHartley];
}

[[gnu::noinline]] void run_variance_tests(const Block& block, const Summary* summaries, F64* scratch, Ledger& ledger) {
  const bool* const runs = block.rules.runs;
  if (runs[kWelch] || runs[kWeighted]) {
    const Weighted weighted = weighted_by_variance(block, summaries, scratch);
    ledger.enter(kWeighted, weighted.mean_square);
    ledger.enter(kWelch, weighted.welch, weighted.welch > welch_critical_value(block.rules, weighted.per_df2));
  }
  if (runs[kBartlett]) ledger.enter(kBartlett, bartlett(block, summaries));
  if (runs[kHartley]) ledger.enter(kHartley, hartley(block, summaries));
}

// Ranks come last, because they use up the rows.
[[gnu::noinline]] void run_row_tests(const Block& block, F64 f, DataSets sets, DataSets scratch, Pace& pace,
                                     Ledger& ledger) {
  const bool* const runs = block.rules.runs;
  if (block.is_inspected) ledger.enter(kPermutation, f, ledger.inspect_each(sets.rows));
  if (runs[kLevene]) {
    const auto mean = [&](const F64* rows, const Population& group) { return mean_of(rows, group, pace); };
    ledger.enter(kLevene, deviations_f(block, sets.rows, scratch.summaries, pace, mean));
  }
  if (runs[kBrownForsythe]) {
    const auto median = [&](const F64* rows, const Population& group) {
      return median_of(rows, group.size, scratch.rows, pace);
    };
    ledger.enter(kBrownForsythe, deviations_f(block, sets.rows, scratch.summaries, pace, median));
  }
  if (runs[kKruskal] || runs[kRank]) {
    const Partition ranks = rank_partition(block, sets.rows, scratch.rows, &scratch.summaries->mean, pace);
    ledger.enter(kKruskal,
                 static_cast<double>(block.observations - 1) * ranks.between / (ranks.between + ranks.within));
    ledger.enter(kRank, f_ratio(block, ranks));
  }
}

// The data sets of one native part of every batch.
template <bool kKeepsRows>
void simulate_part(Block& block, std::size_t part, Counts& counts) {
  const std::size_t groups = block.groups, first_lane = part * kLanes<float>;
  DataSets sets[3];  // The two halves of the lanes, and scratch space.
  for (std::size_t h = 0; h < 3; ++h) {
    sets[h] = {reinterpret_cast<Summary*>(block.summaries) + h * groups,
               kKeepsRows ? reinterpret_cast<F64*>(block.rows) + h * block.observations : nullptr};
  }
  Positions positions(block.streams[kContinuous], part), variances(block.streams[kVariances], part);
  Positions residuals(block.streams[kResiduals], part);
  Words words(block.streams[kDiscrete], part);
  ChiSquaredSource of_pool(positions, *block.host, first_lane), of_group(variances, *block.host, kBatch + first_lane);
  Pace pace(*block.host);
  const bool tests_variances = needs_variances(block.rules), is_pooled = block.is_pooled;
  const bool draws_variances = kKeepsRows || tests_variances || !is_pooled;
  const auto for_each_group = [&](auto action) {
    for (std::size_t j = 0, row = 0; j < groups; ++j) {
      action(block.populations[j],
             Destination{{sets[0].summaries + j, sets[1].summaries + j}, {sets[0].rows + row, sets[1].rows + row}});
      if constexpr (kKeepsRows) row += block.populations[j].size;
    }
  };

  for (std::size_t first = first_lane; first < block.size; first += kBatch) {
    I64 is_outside[2] = {};
    for_each_group([&](const Population& group, const Destination& to) {
      if (group.route == Route::summary) {
        const Halves means = draw_mean(group, positions);
        for (int h = 0; h < 2; ++h) to.summary[h]->mean = means.half[h];
        if (draws_variances) draw_squares(group, of_group, to);
      } else if (group.route == Route::single) {
        draw_single<kKeepsRows>(group, positions, pace, to);
      } else {
        draw_general<kKeepsRows>(group, block.process, positions, words, pace, to, is_outside);
      }
    });
    Halves within{};
    if (is_pooled) within = of_pool.draw(block.pooled, block.populations->law->segments);
    for (int h = 0; h < 2; ++h) {
      F64& sum = within.half[h];
      sum =
          is_pooled ? sum * (block.populations->scale * block.populations->scale) : within_of(block, sets[h].summaries);
      if (is_pooled && draws_variances) share_out(sum, groups, sets[h].summaries);
    }
    if constexpr (kKeepsRows) {
      for_each_group([&](const Population& group, const Destination& to) {
        if (group.route == Route::summary) draw_rows_for_summary(group, residuals, pace, to);
      });
    }
#pragma GCC unroll 2
    for (std::size_t h = 0; h < 2; ++h) {
      if (first + h * kLanes<double> >= block.size) break;
      Ledger ledger(block, counts, first + h * kLanes<double>, is_outside[h]);
      const F64 f = f_ratio(block, {between_of(block, sets[h].summaries), within.half[h]});
      ledger.enter(kF, f);
      if (tests_variances) run_variance_tests(block, sets[h].summaries, &sets[2].summaries->mean, ledger);
      if constexpr (kKeepsRows) run_row_tests(block, f, sets[h], sets[2], pace, ledger);
    }
    pace.worked_through(groups);
  }
}

}  // namespace

template <>
void simulate_block<kTarget>(Block& block, Counts& counts) {
  for (std::size_t part = 0; part < kParts; ++part) {
    block.rows ? simulate_part<true>(block, part, counts) : simulate_part<false>(block, part, counts);
  }
}

}  // namespace oneway::simulation
