#include "oneway/permutation/splitting.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "oneway/permutation/splitting/chains.hpp"
#include "oneway/permutation/splitting/constant_groups.hpp"
#include "oneway/permutation/splitting/proposals.hpp"

namespace oneway::permutation {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kLogDeepest = -740;  // A million million times below the smallest normal double.
constexpr double kLogNegligible = -25;
constexpr std::size_t kFewestSwaps = 32, kMostSwaps = 4096, kReversalPeriod = 8;
constexpr int kPatience = 8;
constexpr std::uint64_t kPilotLane = 1;

// Chains that wander above one level, and then start afresh from what they saw above the next.
class Climber {
 public:
  Climber(const Terrain& terrain, Stream stream, std::size_t steps, Worker& worker)
      : terrain_(terrain),
        stream_(stream),
        steps_(steps),
        chains_(terrain, stream_, worker),
        swaps_(std::clamp(terrain.movable.size() / 8, kFewestSwaps, kMostSwaps)),
        taken_(swaps_.size()),
        seeds_(chains_) {}

  void favour(std::span<const Swap> swaps) { favoured_.assign(swaps.begin(), swaps.end()); }

  // Returns the share of arrangements that were above `next`. Unless that is 0, `next` becomes the level.
  double climb(double next) {
    std::uint64_t above = 0;
    std::vector<Chains::Copy> copies;
    wander([&](const Heights& heights) {
      copies.clear();
      for (std::size_t chain = 0; chain < kChains; ++chain) {
        if (heights[chain] <= next) continue;
        // A reservoir: every arrangement above is as likely to be kept.
        const std::uint64_t slot = above < kChains ? above : stream_.below(above + 1);
        if (slot < kChains) copies.push_back({chain, slot});
        ++above;
      }
      seeds_.copy(chains_, copies);
    });
    if (above == 0) return 0;
    copies.clear();
    const std::uint64_t offset = stream_.below(above);
    for (std::size_t chain = above; chain < kChains; ++chain) copies.push_back({(chain + offset) % above, chain});
    seeds_.copy(seeds_, copies);
    std::swap(chains_, seeds_);
    level_ = next;
    return share(above);
  }

  // The share of arrangements whose statistic is defined and reaches the observed one.
  double finish(bool may_be_undefined) {
    std::uint64_t hits = 0;
    const auto is_hit = [&](std::size_t chain, double height) {
      if (height <= terrain_.summit) return false;
      if (height > terrain_.surely_reaches && !may_be_undefined) return true;
      const Totals totals = chains_.exact_totals(chain);
      const double strength = terrain_.judge.strength(totals);
      return std::isfinite(strength) && terrain_.judge.reaches(totals, strength);
    };
    wander([&](const Heights& heights) {
      for (std::size_t chain = 0; chain < kChains; ++chain) hits += is_hit(chain, heights[chain]);
    });
    return share(hits);
  }

  // The heights seen at this level. From now on, swaps are favoured by how much they moved the chains here.
  std::vector<double> survey() {
    std::vector<double> heights;
    SwapRecord record;
    wander([&](const Heights& seen) {
      heights.insert(heights.end(), seen.begin(), seen.end());
      record.add(terrain_, swaps_, taken_);
    });
    favoured_ = record.favourites(kFavouredSwaps);
    return heights;
  }

  const std::vector<Swap>& favoured() const { return favoured_; }
  Stream& stream() { return stream_; }

 private:
  template <class Look>
  void wander(Look&& look) {
    for (std::size_t step = 0; step < steps_; ++step) {
      if (step % kReversalPeriod == 0 && !terrain_.is_balanced) chains_.reverse_groups(level_, stream_);
      propose(terrain_, favoured_, stream_, swaps_);
      chains_.swap(swaps_, level_, taken_.data());
      look(chains_.heights());
    }
  }

  double share(std::uint64_t count) const { return static_cast<double>(count) / static_cast<double>(steps_ * kChains); }

  const Terrain& terrain_;
  Stream stream_;
  std::size_t steps_;
  Chains chains_;
  std::vector<Swap> swaps_, favoured_;
  std::vector<std::uint8_t> taken_;
  Chains seeds_;
  double level_ = -kInfinity;
};

// The upper quartile or, if nothing is higher, the next height below it. Nothing if all heights are equal.
std::optional<double> next_level(std::vector<double> heights) {
  const auto quartile = heights.begin() + std::ssize(heights) * 3 / 4;
  std::nth_element(heights.begin(), quartile, heights.end());
  const double level = *quartile;
  if (*std::max_element(quartile, heights.end()) > level) return level;
  std::erase(heights, level);
  if (heights.empty()) return std::nullopt;
  return *std::max_element(heights.begin(), heights.end());
}

Ladder pilot(const Terrain& terrain, Climber climber, Worker& worker) {
  // Constant groups count wherever they lie, and heights far rarer than they are add nothing to p.
  const double undefined = ConstantGroups(terrain).log_chance(climber.stream(), worker);
  const double log_enough = std::max(kLogDeepest, undefined + kLogNegligible);
  Ladder ladder;
  double log_chance = 0;
  for (int failures = 0; failures < kPatience && log_chance > log_enough;) {
    const std::vector<double> heights = climber.survey();
    const auto near_summit = std::ranges::count_if(heights, [&](double height) { return height > terrain.summit; });
    if (near_summit >= std::ssize(heights) / 4) break;
    const std::optional<double> level = next_level(heights);
    const double share = level ? climber.climb(*level) : 0;
    failures = share > 0 ? 0 : failures + 1;
    if (share == 0) continue;
    log_chance += std::log(share);
    ladder.levels.push_back(*level);
    ladder.favoured.insert(ladder.favoured.end(), climber.favoured().begin(), climber.favoured().end());
  }
  ladder.is_cut_short = log_chance <= kLogDeepest;
  return ladder;
}

double log_of_sum(double a, double b) {
  if (a < b) std::swap(a, b);
  return b == -kInfinity ? a : a + std::log1p(std::exp(b - a));
}

SplittingEstimate replicate(const Ladder& ladder, const ConstantGroups& constant, Climber climber, Worker& worker) {
  const double undefined = constant.log_chance(climber.stream(), worker);
  double log_chance = 0;
  for (std::size_t i = 0; i < ladder.levels.size(); ++i) {
    const double share = climber.climb(ladder.levels[i]);
    if (share == 0) return {undefined, log_chance};
    log_chance += std::log(share);
    climber.favour({&ladder.favoured[i * kFavouredSwaps], kFavouredSwaps});
  }
  return {log_of_sum(undefined, log_chance + std::log(climber.finish(constant.are_possible()))), log_chance};
}

bool is_certain(const Problem& problem) {
  const auto is_fixed = [](const Stratum& stratum) { return stratum.cells.size() < 2; };
  return problem.judge.is_trivial() || std::ranges::all_of(problem.design.strata, is_fixed);
}

}  // namespace

Ladder find_ladder(const Problem& problem, Key key, std::size_t steps, const Control& control) {
  Ladder ladder;
  if (is_certain(problem)) return ladder;
  const Terrain terrain(problem);
  run_blocks(0, 1, control, [&](Worker& worker) {
    while (worker.next()) ladder = pilot(terrain, {terrain, Stream(key, 0, kPilotLane), steps, worker}, worker);
  });
  return ladder;
}

std::vector<SplittingEstimate> climb_ladder(const Problem& problem, const Ladder& ladder, Key key, std::size_t steps,
                                            std::uint64_t first, std::uint64_t last, const Control& control) {
  std::vector<SplittingEstimate> estimates(last - first);
  if (is_certain(problem)) return estimates;
  const Terrain terrain(problem);
  const ConstantGroups constant(terrain);
  run_blocks(first, last, control, [&](Worker& worker) {
    while (const auto block = worker.next()) {
      estimates[*block - first] = replicate(ladder, constant, {terrain, Stream(key, *block), steps, worker}, worker);
    }
  });
  return estimates;
}

}  // namespace oneway::permutation
