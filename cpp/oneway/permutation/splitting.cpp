#include "oneway/permutation/splitting.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "oneway/permutation/splitting/chains.hpp"
#include "oneway/permutation/splitting/constant_groups.hpp"

namespace oneway::permutation {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kLogDeepest = -740;  // Well past the smallest normal double.
constexpr std::size_t kFewestSwaps = 32, kMostSwaps = 4096, kReversalsPerLevel = 6;
constexpr int kPatience = 8;
constexpr std::uint64_t kPilotLane = 1;

// Chains that wander above one level, and then start afresh from what they saw above the next.
class Climber {
 public:
  Climber(const Terrain& terrain, Stream stream, std::size_t steps, Worker& worker)
      : terrain_(terrain),
        stream_(stream),
        steps_(steps),
        worker_(worker),
        chains_(terrain, stream_),
        swaps_(std::clamp(terrain.movable.size() / 8, kFewestSwaps, kMostSwaps)),
        taken_(swaps_.size()),
        seeds_(kChains * terrain.design.size()) {}

  void favour(std::span<const Swap> swaps) { favoured_.assign(swaps.begin(), swaps.end()); }

  // Returns the share of arrangements that were above `next`. Unless that is 0, `next` becomes the level.
  double climb(double next) {
    std::uint64_t above = 0;
    wander([&](std::size_t chain, double height) {
      if (height <= next) return;
      // A reservoir: every arrangement above is as likely to be kept.
      const std::uint64_t slot = above < kChains ? above : stream_.below(above + 1);
      if (slot < kChains) chains_.save(chain, seed(slot));
      ++above;
    });
    if (above == 0) return 0;
    const std::size_t kept = std::min<std::uint64_t>(above, kChains), offset = stream_.below(kept);
    for (std::size_t chain = 0; chain < kChains; ++chain) chains_.restore(chain, seed((chain + offset) % kept));
    level_ = next;
    return share(above);
  }

  // The share of arrangements whose statistic is defined and reaches the observed one.
  double finish(bool may_be_undefined) {
    std::uint64_t hits = 0;
    wander([&](std::size_t chain, double height) {
      if (height <= terrain_.summit) return;
      if (height > terrain_.surely_reaches && !may_be_undefined) return void(++hits);
      worker_.checkpoint();
      const Totals totals = chains_.exact_totals(chain);
      const double strength = terrain_.judge.strength(totals);
      hits += std::isfinite(strength) && terrain_.judge.reaches(totals, strength);
    });
    return share(hits);
  }

  // The heights seen at this level. From now on, swaps are favoured by how much they moved the chains here.
  std::vector<double> survey() {
    std::vector<double> heights, cumulative;
    std::vector<Swap> tried;
    wander([&](std::size_t chain, double height) {
      heights.push_back(height);
      for (std::size_t i = 0; chain == 0 && i < swaps_.size(); ++i) {
        if (is_favoured_turn(i)) continue;
        tried.push_back(swaps_[i]);
        cumulative.push_back((cumulative.empty() ? 0 : cumulative.back()) + merit(swaps_[i], taken_[i]));
      }
    });
    favoured_.clear();
    for (std::size_t i = 0; i < kFavouredSwaps; ++i) {
      const double point = cumulative.back() * (static_cast<double>(i) + 0.5) / kFavouredSwaps;
      favoured_.push_back(tried[std::lower_bound(cumulative.begin(), cumulative.end(), point) - cumulative.begin()]);
    }
    return heights;
  }

  const std::vector<Swap>& favoured() const { return favoured_; }
  Stream& stream() { return stream_; }

 private:
  template <class Look>
  void wander(Look&& look) {
    const std::size_t reversal_period = (steps_ + kReversalsPerLevel - 1) / kReversalsPerLevel;
    for (std::size_t step = 0; step < steps_; ++step) {
      worker_.checkpoint();
      if (step % reversal_period == 0) chains_.reverse_groups(level_, stream_);
      for (std::size_t i = 0; i < swaps_.size(); ++i) {
        swaps_[i] = is_favoured_turn(i) ? favoured_[stream_.below(favoured_.size())] : any_swap();
      }
      chains_.swap(swaps_, level_, taken_.data());
      const auto heights = chains_.heights();
      for (std::size_t chain = 0; chain < kChains; ++chain) look(chain, heights[chain]);
    }
  }

  bool is_favoured_turn(std::size_t i) const { return i % 2 && !favoured_.empty(); }

  // Low levels want distant scores swapped and high levels near ones, so every scale of distance gets a turn.
  Swap any_swap() {
    const std::uint32_t first = terrain_.movable[stream_.below(terrain_.movable.size())];
    const Stratum& stratum = terrain_.design.strata[terrain_.stratum_of[first]];
    const std::size_t reach = std::size_t{2} << stream_.below(std::bit_width(stratum.size()));
    const std::size_t begin = first - std::min(reach, first - stratum.begin);
    const std::size_t end = std::min(first + reach + 1, stratum.end);
    const std::size_t second = begin + stream_.below(end - begin - 1);
    return {first, static_cast<std::uint32_t>(second + (second >= first))};
  }

  double merit(Swap swap, std::uint8_t taken) const {
    return taken * std::abs(terrain_.values[swap.first] - terrain_.values[swap.second]);
  }

  double share(std::uint64_t count) const { return static_cast<double>(count) / static_cast<double>(steps_ * kChains); }
  Code* seed(std::size_t slot) { return &seeds_[slot * terrain_.design.size()]; }

  const Terrain& terrain_;
  Stream stream_;
  std::size_t steps_;
  Worker& worker_;
  Chains chains_;
  std::vector<Swap> swaps_, favoured_;
  std::vector<std::uint8_t> taken_;
  std::vector<Code> seeds_;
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

Ladder pilot(const Terrain& terrain, Climber climber) {
  Ladder ladder;
  double log_chance = 0;
  for (int failures = 0; failures < kPatience && log_chance > kLogDeepest;) {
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
    while (worker.next()) ladder = pilot(terrain, {terrain, Stream(key, 0, kPilotLane), steps, worker});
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
