// Partial Fisher-Yates on the exact scores: each stratum's largest group gets what is left.
#include <stdexcept>

#include "oneway/permutation/sampled/dealer.hpp"
#include "oneway/permutation/shuffle.hpp"

namespace oneway::permutation {
namespace {

// Undoing a swap costs as much as copying this many scores.
constexpr std::size_t kPerUndo = 8;

// The next `count` items go to `group`.
struct Hand {
  std::size_t count;
  Code group;
};

// The hands of a stratum that begins at position `begin`. They are taken from the totals of `rest`.
struct Round {
  std::size_t begin;
  Code rest;
  std::vector<Hand> hands;
};

class ShufflingDeck : public Deck {
 public:
  explicit ShufflingDeck(const Problem& problem) : problem(problem), undealt(problem.judge.no_totals()) {
    if (problem.design.size() >= UINT32_MAX) throw std::length_error("a permutation test takes under 2^32 rows");
    std::vector<std::uint32_t> bounds;
    bounds.reserve(problem.design.size());
    for (const Stratum& stratum : problem.design.strata) {
      Round& round = rounds.emplace_back(Round{stratum.begin, largest_cell(stratum).group, {}});
      for (std::size_t at = stratum.begin; at < stratum.end; ++at) undealt.add(round.rest, problem.scores.values[at]);
      auto left = static_cast<std::uint32_t>(stratum.size());
      for (const Cell& cell : stratum.cells) {
        if (cell.group == round.rest) continue;
        round.hands.push_back({cell.size(), cell.group});
        for (std::size_t i = 0; i < cell.size(); ++i) bounds.push_back(left--);
      }
    }
    moved = bounds.size();
    cycle = IndexStream::cycle_of(std::move(bounds));
  }

  std::unique_ptr<Dealer> dealer(Worker& worker) const override;

  const Problem& problem;
  Totals undealt;
  std::vector<Round> rounds;
  std::size_t moved;
  std::vector<std::uint32_t> cycle;
};

class ShufflingDealer : public ExactDealer {
 public:
  ShufflingDealer(const ShufflingDeck& deck, Worker& worker)
      : ExactDealer(deck.problem.judge), deck_(deck), worker_(worker), indices_(deck.cycle) {
    const std::size_t room = deck.problem.design.size() / kPerUndo;
    if (room >= kBatch * deck.moved) touched_.resize(room);
  }

  // Within a block each shuffle starts from the last: it is uniform from any order.
  void start(Key key, std::uint64_t block) override {
    indices_.start(key, block);
    if (is_logged_) {
      undo_swaps();
    } else {
      items_ = deck_.problem.scores.values;
    }
    logged_ = 0, is_logged_ = !touched_.empty();
  }

 private:
  void undo_swaps() {
    const std::int64_t* const scores = deck_.problem.scores.values.data();
    for (std::int64_t* const item : std::span(touched_).first(logged_)) *item = scores[item - items_.data()];
    for (const Round& round : deck_.rounds) {
      std::size_t at = round.begin;
      for (const Hand& hand : round.hands) std::copy_n(scores + at, hand.count, &items_[at]), at += hand.count;
    }
  }

  void deal_into(std::span<Totals> batch) override {
    is_logged_ &= logged_ + batch.size() * deck_.moved <= touched_.size();
    if (deck_.undealt.squares.empty()) return is_logged_ ? shuffle<false, true>(batch) : shuffle<false, false>(batch);
    is_logged_ ? shuffle<true, true>(batch) : shuffle<true, false>(batch);
  }

  template <bool kSquares, bool kLogged>
  void shuffle(std::span<Totals> batch) {
    std::int64_t** log = touched_.data() + logged_;
    for (Totals& totals : batch) {
      std::int64_t* const sums = totals.sums.data();
      std::ranges::copy(deck_.undealt.sums, sums);
      if constexpr (kSquares) std::ranges::copy(deck_.undealt.squares, totals.squares.data());
      for (const Round& round : deck_.rounds) {
        std::int64_t *items = items_.data() + round.begin, all = 0;
        Int128 all_squares = 0;
        for (const Hand hand : round.hands) {
          std::int64_t sum = 0;
          Int128 squares = 0;
          indices_.shuffle(items, hand.count, worker_, [&](std::int64_t score, [[maybe_unused]] std::int64_t* from) {
            sum += score;
            if constexpr (kSquares) squares += Int128{score} * score;
            if constexpr (kLogged) *log++ = from;
          });
          items += hand.count, sums[hand.group] += sum, all += sum;
          if constexpr (kSquares) totals.squares[hand.group] += squares, all_squares += squares;
        }
        sums[round.rest] -= all;
        if constexpr (kSquares) totals.squares[round.rest] -= all_squares;
      }
    }
    logged_ = log - touched_.data();
  }

  const ShufflingDeck& deck_;
  Worker& worker_;
  IndexStream indices_;
  std::vector<std::int64_t> items_;
  // Where this block's swaps have reached, unless they are too many to be worth undoing.
  std::vector<std::int64_t*> touched_;
  std::size_t logged_ = 0;
  bool is_logged_ = false;
};

std::unique_ptr<Dealer> ShufflingDeck::dealer(Worker& worker) const {
  return std::make_unique<ShufflingDealer>(*this, worker);
}

}  // namespace

std::unique_ptr<Deck> shuffling_deck(const Problem& problem) { return std::make_unique<ShufflingDeck>(problem); }

}  // namespace oneway::permutation
