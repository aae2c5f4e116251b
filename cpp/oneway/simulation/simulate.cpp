#include "oneway/simulation/simulate.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <stdexcept>

#include "oneway/isa.hpp"

namespace oneway::simulation {
namespace {

// A block's scalar streams follow those of its lanes.
constexpr std::uint64_t kFirstSpareLane = kStreamSets * kGenerators;
constexpr std::uint64_t kFirstPermutationLane = kFirstSpareLane + kSpareStreams;

struct alignas(kLogicalBytes) LogicalVector {
  double lanes[kLogicalBytes / sizeof(double)];
};

Route route_of(const Law& law, const Process& process) {
  if (process.autocorrelation != 0 || process.transform != Transform::none || process.grid != 0) return Route::general;
  if (law.is_standard_normal()) return Route::summary;
  return law.table().segments ? Route::single : Route::general;
}

ChiSquared chi_squared_on(std::uint64_t df) {
  const double d = std::max(static_cast<double>(df), 2.0) / 2 - 1.0 / 3;
  return {df, d, static_cast<float>(1 / std::sqrt(9 * d)), static_cast<float>(0x1p31 * 0.75 * d)};
}

Population population_of(const Group& group, const LawTable& table, Route route) {
  const auto n = static_cast<double>(group.size);
  const ChiSquared chi_squared = chi_squared_on(group.size - 1);
  return {group.size, group.location, group.scale, &table, route, n, 1 / n, 1 / (n - 1), group.scale / std::sqrt(n),
          chi_squared};
}

// What every block of the study shares.
Block outline_of(const Study& study, std::span<const Population> populations, const Kept& kept) {
  Block block{};
  block.populations = populations.data();
  block.groups = populations.size();
  for (const Population& group : populations) block.observations += group.size;
  if (block.groups < 2 || block.observations <= block.groups) {
    throw std::invalid_argument("a study needs two groups, and more observations than groups");
  }
  block.per_observation = 1 / static_cast<double>(block.observations);
  block.df_ratio = static_cast<double>(block.observations - block.groups) / static_cast<double>(block.groups - 1);
  block.process = study.process;
  block.rules = study.rules;
  block.is_inspected = study.rules.runs[kPermutation] || !kept.observations.empty();
  block.is_pooled = std::all_of(populations.begin(), populations.end(), [&](const Population& group) {
    return group.route == Route::summary && group.scale == populations[0].scale;
  });
  block.pooled = chi_squared_on(block.observations - block.groups);
  return block;
}

bool needs_rows(const Block& block) {
  const bool* const runs = block.rules.runs;
  return block.is_inspected || runs[kKruskal] || runs[kRank] || runs[kLevene] || runs[kBrownForsythe];
}

std::vector<Code> labels_of(std::span<const Group> groups) {
  std::vector<Code> labels;
  for (std::size_t j = 0; j < groups.size(); ++j) labels.insert(labels.end(), groups[j].size, static_cast<Code>(j));
  return labels;
}

void add(Counts& total, const Counts& more) {
  for (int test = 0; test < kTests; ++test) {
    total.rejected[test] += more.rejected[test];
    total.undefined[test] += more.undefined[test];
  }
  total.untransformable += more.untransformable;
}

}  // namespace

// One thread's memory, and its side of the calls that a kernel makes.
class Host {
 public:
  Host(const Study& study, const Block& outline, const Kept& kept, Worker& worker)
      : study_(study),
        kept_(kept),
        worker_(worker),
        block_(outline),
        summaries_(new LogicalVector[kSummaryVectors * outline.groups]),
        rows_(needs_rows(outline) ? new LogicalVector[kRowVectors * outline.observations + kSortedTogether] : nullptr),
        values_(outline.is_inspected ? outline.observations : 0) {
    block_.host = this;
    block_.summaries = reinterpret_cast<double*>(summaries_.get());
    block_.rows = reinterpret_cast<double*>(rows_.get());
    if (outline.rules.runs[kPermutation]) permutation_.emplace(labels_of(study.groups), study.permutation);
  }

  // `offset` is the place of the block's first data set in what is kept.
  void run(std::uint64_t number, std::size_t size, std::size_t offset, Counts& counts) {
    number_ = number, offset_ = offset;
    spares_ = {};
    block_.size = size;
    for (int set = 0; set < kStreamSets; ++set) block_.streams[set] = lane_streams(study_.key, number, set);
    for (int test = 0; test < kTests; ++test) {
      block_.kept[test] = kept_.statistics[test].empty() ? nullptr : kept_.statistics[test].data() + offset;
    }
    dispatch([&]<Isa isa> { simulate_block<isa>(block_, counts); });
  }

  void checkpoint() { worker_.checkpoint(); }

  std::uint64_t spare_word(std::size_t stream) {
    if (!spares_[stream]) spares_[stream].emplace(study_.key, number_, kFirstSpareLane + stream);
    return spares_[stream]->next();
  }

  bool inspect(std::size_t index, const double* values, std::size_t stride) {
    for (std::size_t i = 0; i < values_.size(); ++i) values_[i] = values[i * stride];
    if (!kept_.observations.empty()) {
      std::copy(values_.begin(), values_.end(), kept_.observations.data() + (offset_ + index) * values_.size());
    }
    if (!permutation_) return false;
    Stream keys(study_.key, number_, kFirstPermutationLane + index);
    return permutation_->rejects(values_, {keys.next(), keys.next()}, worker_);
  }

 private:
  const Study& study_;
  const Kept& kept_;
  Worker& worker_;
  Block block_;
  std::unique_ptr<LogicalVector[]> summaries_, rows_;
  std::vector<double> values_;
  std::optional<PermutationTest> permutation_;
  std::array<std::optional<Stream>, kSpareStreams> spares_;
  std::uint64_t number_ = 0;
  std::size_t offset_ = 0;
};

void checkpoint(Host& host) { host.checkpoint(); }

std::uint64_t spare_word(Host& host, std::size_t stream) { return host.spare_word(stream); }

bool inspect(Host& host, std::size_t index, const double* values, std::size_t stride) {
  return host.inspect(index, values, stride);
}

std::uint64_t block_size(std::uint64_t observations) {
  constexpr std::uint64_t kBlockDraws = 1 << 20, kMostBatches = 256;
  return kBatch *
         std::clamp<std::uint64_t>(kBlockDraws / kBatch / std::max<std::uint64_t>(observations, 1), 1, kMostBatches);
}

Counts simulate(const Study& study, std::uint64_t first_block, std::uint64_t last_block, const Control& control,
                const Kept& kept) {
  std::vector<LawTable> tables;
  for (const Law& law : study.laws) tables.push_back(law.table());
  std::vector<Population> populations;
  for (const Group& group : study.groups) {
    if (group.size == 0 || group.law >= tables.size()) throw std::invalid_argument("a group needs a size and a law");
    populations.push_back(population_of(group, tables[group.law], route_of(study.laws[group.law], study.process)));
  }
  const Block outline = outline_of(study, populations, kept);
  const std::uint64_t size = block_size(outline.observations);
  if (last_block > (study.simulations + size - 1) / size) throw std::invalid_argument("the study has no such block");

  Counts total;
  run_blocks(first_block, last_block, control, [&](Worker& worker) {
    Host host(study, outline, kept, worker);
    Counts counts;
    while (const auto block = worker.next()) {
      host.run(*block, std::min(size, study.simulations - *block * size), (*block - first_block) * size, counts);
    }
    const auto lock = worker.exclusive();
    add(total, counts);
  });
  return total;
}

}  // namespace oneway::simulation
