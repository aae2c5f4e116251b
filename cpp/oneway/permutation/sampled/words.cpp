#include "oneway/permutation/sampled/words.hpp"

#include <cmath>

namespace oneway::permutation {
namespace {

// Vector operations for a word and for each draw from it: narrow, then wide.
constexpr double kPerWord[] = {14, 27}, kPerDraw[] = {2, 7};
constexpr std::uint32_t kMostDraws = 16;

}  // namespace

std::vector<Word> plan_words(std::span<const std::uint16_t> bounds, double lane_cost) {
  // The cheapest way to make the draws from each step on, and its first word.
  std::vector<double> cost(bounds.size() + 1, INFINITY);
  std::vector<Word> first(bounds.size());
  cost.back() = 0;
  for (std::size_t step = bounds.size(); step-- > 0;) {
    std::uint64_t product = 1;
    for (std::uint16_t draws = 1; draws <= kMostDraws && step + draws <= bounds.size(); ++draws) {
      product *= bounds[step + draws - 1];
      if (product > UINT32_MAX) break;
      for (const bool wide : {false, true}) {
        const std::uint32_t largest = wide ? UINT32_MAX : UINT16_MAX;
        if (product > largest) continue;
        const auto bound = static_cast<std::uint32_t>(product), reject_below = (largest - bound + 1) % bound;
        const double waste = lane_cost * reject_below / (largest - reject_below + 1.0);
        const double total = kPerWord[wide] + kPerDraw[wide] * draws + waste + cost[step + draws];
        if (total >= cost[step]) continue;
        cost[step] = total;
        first[step] = {(reject_below >> 16) * kDoubling, (reject_below & 0xffff) * kDoubling, draws, wide};
      }
    }
  }
  std::vector<Word> words;
  for (std::size_t step = 0; step < bounds.size(); step += first[step].draws) words.push_back(first[step]);
  return words;
}

}  // namespace oneway::permutation
