// Sorting by random keys is a uniform shuffle, and a group is then a run of that order. One byte of each key places
// nearly every observation: only the bins that straddle the edge of a group need any more. The scores are read in
// order, where a shuffle of this many would miss the cache at every step.
#include <array>
#include <cstring>

#include "oneway/isa.hpp"
#include "oneway/kernels/permutation/draws.hpp"
#include "oneway/permutation/sampled/dealer.hpp"

namespace oneway::permutation {
namespace {

constexpr std::size_t kPiece = 1 << 16, kPiecesPerCheckpoint = 16;

// The sum of a bin's scores and their number, which one addition updates.
using Bin = std::int64_t __attribute__((vector_size(16)));

class BinningDealer : public ExactDealer {
 public:
  BinningDealer(const Problem& problem, Worker& worker)
      : ExactDealer(problem.judge), problem_(problem), worker_(worker) {}

  void start(Key key, std::uint64_t block) override {
    streams_ = lane_streams(key, block);
    picks_ = Stream(key, block, kGenerators);
  }

 private:
  void deal_into(std::span<Totals> batch) override {
    for (Totals& totals : batch) deal_one(totals);
  }

  void deal_one(Totals& totals) {
    totals.clear();
    for (const Stratum& stratum : problem_.design.strata) {
      const auto scores = std::span(problem_.scores.values).subspan(stratum.begin, stratum.size());
      fill_bins(scores, !totals.squares.empty());
      share_out(scores, stratum, totals);
    }
  }

  void fill_bins(std::span<const std::int64_t> scores, bool with_squares) {
    keys_.resize(std::max(keys_.size(), scores.size() + kLogicalBytes));
    bins_ = {}, squares_ = {};
    for (std::size_t begin = 0; begin < scores.size(); begin += kPiece) {
      if (++pieces_ % kPiecesPerCheckpoint == 0) worker_.checkpoint();
      const std::size_t count = std::min(kPiece, scores.size() - begin);
      std::uint8_t* const keys = keys_.data() + begin;
      const std::int64_t* const values = scores.data() + begin;
      dispatch([&]<Isa isa> { draw_bytes<isa>(count, streams_, keys); });
#pragma GCC unroll 8
      for (std::size_t i = 0; i < count; ++i) bins_[keys[i]] += Bin{values[i], 0} | Bin{0, 1};
      for (std::size_t i = 0; with_squares && i < count; ++i) squares_[keys[i]] += Int128{values[i]} * values[i];
    }
  }

  void share_out(std::span<const std::int64_t> scores, const Stratum& stratum, Totals& totals) {
    const Cell* cell = stratum.cells.data();
    std::size_t room = cell->size();
    for (std::size_t bin = 0; bin < kBins; ++bin) {
      if (const auto count = static_cast<std::size_t>(bins_[bin][1]); count <= room) {
        room -= count;
        totals.sums[cell->group] += bins_[bin][0];
        if (!totals.squares.empty()) totals.squares[cell->group] += squares_[bin];
        continue;
      }
      collect(scores, bin);
      for (std::size_t left = members_.size(); left > 0; --left, --room) {
        if (room == 0) room = (++cell)->size();
        std::int64_t& picked = members_[left > room ? picks_.below(left) : left - 1];
        totals.add(cell->group, picked);
        picked = members_[left - 1];
      }
    }
  }

  void collect(std::span<const std::int64_t> scores, std::size_t bin) {
    members_.resize(static_cast<std::size_t>(bins_[bin][1]));
    const std::uint8_t *const keys = keys_.data(), *at = keys;
    for (std::int64_t& member : members_) {
      at = static_cast<const std::uint8_t*>(std::memchr(at, static_cast<int>(bin), keys + scores.size() - at));
      member = at++ - keys;
    }
    // A loop of their own lets these reads overlap.
    for (std::int64_t& member : members_) member = scores[member];
  }

  const Problem& problem_;
  Worker& worker_;
  LaneStreams streams_{};
  Stream picks_{{}, 0};
  std::size_t pieces_ = 0;
  std::vector<std::uint8_t> keys_;
  std::array<Bin, kBins> bins_;
  std::array<Int128, kBins> squares_;
  std::vector<std::int64_t> members_;
};

struct BinningDeck : Deck {
  explicit BinningDeck(const Problem& problem) : problem(problem) {}
  std::unique_ptr<Dealer> dealer(Worker& worker) const override {
    return std::make_unique<BinningDealer>(problem, worker);
  }

  const Problem& problem;
};

}  // namespace

std::unique_ptr<Deck> binning_deck(const Problem& problem) { return std::make_unique<BinningDeck>(problem); }

}  // namespace oneway::permutation
