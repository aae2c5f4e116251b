// Partial Fisher-Yates on the exact scores: each stratum's largest group gets what is left.
#include <stdexcept>

#include "oneway/permutation/sampled/dealer.hpp"
#include "oneway/permutation/shuffle.hpp"

namespace oneway::permutation {
namespace {

// `count` items from position `begin` go to `group`, and are taken from the totals of `rest`.
struct Hand {
  std::size_t begin, count;
  Code group, rest;
};

class ShufflingDeck : public Deck {
 public:
  explicit ShufflingDeck(const Problem& problem) : problem(problem), undealt(problem.judge.no_totals()) {
    if (problem.design.size() >= UINT32_MAX) throw std::length_error("a permutation test takes under 2^32 rows");
    std::vector<std::uint32_t> bounds;
    bounds.reserve(problem.design.size());
    for (const Stratum& stratum : problem.design.strata) {
      const Code rest = largest_cell(stratum).group;
      for (std::size_t at = stratum.begin; at < stratum.end; ++at) undealt.add(rest, problem.scores.values[at]);
      std::size_t at = stratum.begin;
      for (const Cell& cell : stratum.cells) {
        if (cell.group == rest) continue;
        hands.push_back({at, cell.size(), cell.group, rest});
        while (at < hands.back().begin + cell.size()) bounds.push_back(static_cast<std::uint32_t>(stratum.end - at++));
      }
    }
    cycle = IndexStream::cycle_of(std::move(bounds));
  }

  std::unique_ptr<Dealer> dealer(Worker& worker) const override;

  const Problem& problem;
  Totals undealt;
  std::vector<Hand> hands;
  std::vector<std::uint32_t> cycle;
};

class ShufflingDealer : public ExactDealer {
 public:
  ShufflingDealer(const ShufflingDeck& deck, Worker& worker)
      : ExactDealer(deck.undealt), deck_(deck), worker_(worker), indices_(deck.cycle) {}

  // Within a block each shuffle starts from the last: it is uniform from any order.
  void start(Key key, std::uint64_t block) override {
    indices_.start(key, block);
    items_ = deck_.problem.scores.values;
  }

 private:
  void deal_one(Totals& totals) override {
    totals = deck_.undealt;
    totals.squares.empty() ? shuffle<false>(totals) : shuffle<true>(totals);
  }

  template <bool kSquares>
  void shuffle(Totals& totals) {
    for (const Hand& hand : deck_.hands) {
      std::int64_t sum = 0;
      Int128 squares = 0;
      indices_.shuffle(items_.data() + hand.begin, hand.count, worker_, [&](std::int64_t score) {
        sum += score;
        if constexpr (kSquares) squares += Int128{score} * score;
      });
      totals.sums[hand.group] += sum, totals.sums[hand.rest] -= sum;
      if constexpr (kSquares) totals.squares[hand.group] += squares, totals.squares[hand.rest] -= squares;
    }
  }

  const ShufflingDeck& deck_;
  Worker& worker_;
  IndexStream indices_;
  std::vector<std::int64_t> items_;
};

std::unique_ptr<Dealer> ShufflingDeck::dealer(Worker& worker) const {
  return std::make_unique<ShufflingDealer>(*this, worker);
}

}  // namespace

std::unique_ptr<Deck> shuffling_deck(const Problem& problem) { return std::make_unique<ShufflingDeck>(problem); }

}  // namespace oneway::permutation
