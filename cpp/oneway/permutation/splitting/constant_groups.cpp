#include "oneway/permutation/splitting/constant_groups.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "oneway/permutation/splitting/chains.hpp"

namespace oneway::permutation {
namespace {

constexpr double kNever = -std::numeric_limits<double>::infinity();
constexpr int kDraws = 256;

// That `drawn` of `size` positions all lie among `tied` given ones.
double log_all_tied(std::size_t drawn, std::size_t tied, std::size_t size) {
  if (tied < drawn) return kNever;
  double total = 0;
  for (std::size_t i = 0; i < drawn; ++i)
    total += std::log(static_cast<double>(tied - i) / static_cast<double>(size - i));
  return total;
}

}  // namespace

ConstantGroups::ConstantGroups(const Terrain& terrain) : terrain_(terrain), log_largest_(kNever) {
  if (!terrain.judge.needs_squares()) return;
  std::vector<std::vector<std::pair<const Stratum*, std::size_t>>> cells(terrain.design.groups());
  for (const Stratum& stratum : terrain.design.strata) {
    for (const Cell& cell : stratum.cells) cells[cell.group].emplace_back(&stratum, cell.size());
  }
  for (std::size_t j = 0; j < cells.size(); ++j) {
    if (cells[j].empty()) continue;
    const Stratum& home = *cells[j].front().first;
    for (std::size_t at = home.begin; at < home.end; at += tied(home, terrain.scores[at]).size()) {
      double log_chance = 0;
      for (const auto& [stratum, size] : cells[j]) {
        log_chance += log_all_tied(size, tied(*stratum, terrain.scores[at]).size(), stratum->size());
        if (log_chance == kNever) break;
      }
      if (log_chance == kNever) continue;
      events_.push_back({static_cast<Code>(j), terrain.scores[at]});
      cumulative_.push_back(log_chance);
      log_largest_ = std::max(log_largest_, log_chance);
    }
  }
  double total = 0;
  for (double& entry : cumulative_) entry = total += std::exp(entry - log_largest_);
}

double ConstantGroups::log_chance(Stream& stream, Worker& worker) const {
  if (!are_possible()) return kNever;
  double shares = 0;
  for (int draw = 0; draw < kDraws; ++draw) {
    worker.checkpoint();
    const double point = static_cast<double>(stream.next() >> 11) * 0x1p-53 * cumulative_.back();
    const auto chosen = std::lower_bound(cumulative_.begin(), cumulative_.end(), point) - cumulative_.begin();
    shares += 1 / count_constant(arrangement_in(events_[chosen], stream));
  }
  return log_largest_ + std::log(cumulative_.back() * shares / kDraws);
}

std::span<const std::int64_t> ConstantGroups::tied(const Stratum& stratum, std::int64_t score) const {
  const std::int64_t* const scores = terrain_.scores.data();
  const auto [begin, end] = std::equal_range(scores + stratum.begin, scores + stratum.end, score);
  return {begin, end};
}

// Tied positions are interchangeable, so the group may as well take the first of them.
std::vector<Code> ConstantGroups::arrangement_in(Event event, Stream& stream) const {
  std::vector<Code> labels = terrain_.design.labels;
  for (const Stratum& stratum : terrain_.design.strata) {
    Code *const begin = labels.data() + stratum.begin, *const end = labels.data() + stratum.end;
    Code* const others = std::stable_partition(begin, end, [&](Code group) { return group == event.group; });
    shuffle({others, end}, stream);
    const auto first_tied = tied(stratum, event.score).data() - terrain_.scores.data();
    std::rotate(begin, others, labels.data() + first_tied + (others - begin));
  }
  return labels;
}

double ConstantGroups::count_constant(const std::vector<Code>& labels) const {
  std::vector<std::int64_t> last_score(terrain_.design.groups());
  std::vector<bool> varies(last_score.size());
  for (std::size_t at = 0; at < labels.size(); ++at) last_score[labels[at]] = terrain_.scores[at];
  for (std::size_t at = 0; at < labels.size(); ++at) {
    if (terrain_.scores[at] != last_score[labels[at]]) varies[labels[at]] = true;
  }
  return static_cast<double>(terrain_.filled_groups - std::count(varies.begin(), varies.end(), true));
}

}  // namespace oneway::permutation
