// Arrangements in lanes; kernels/permutation/walk.hpp has the idea.
#include "oneway/isa.hpp"
#include "oneway/permutation/sampled/chunks.hpp"
#include "oneway/permutation/sampled/dealer.hpp"
#include "oneway/permutation/sampled/words.hpp"

namespace oneway::permutation {
namespace {

// Vector operations for one observation: its draw, and each boundary between groups.
constexpr double kPerDraw = 14, kPerBoundary = 3.5;
// How many of those may pass between checkpoints.
constexpr double kCheckpointCost = 4e6;

class WalkingDeck : public Deck {
 public:
  explicit WalkingDeck(const Problem& problem) : problem(problem), coded(problem), sizes(problem.design.groups()) {
    const Design& design = problem.design;
    std::vector<std::uint16_t> places;
    for (const Stratum& stratum : design.strata) {
      for (std::size_t left = stratum.size(); left > 0; --left) places.push_back(static_cast<std::uint16_t>(left));
    }
    for (const std::uint16_t left : places) bounds.push_back(left * kDoubling);
    cost = static_cast<double>(design.size()) * (kPerDraw + kPerBoundary * static_cast<double>(design.groups() - 1));
    words = plan_words(places, cost);
    for (std::size_t lane = 0; lane < kBatch; ++lane) {
      set_screen(screen, lane, problem.judge, design.groups(), coded.narrowing);
      set_sizes(sizes.data(), lane, design.sizes);
    }
    sharp = {cutoffs_of(problem.judge, coded.narrowing), problem.judge.inverse_sizes().data()};
  }

  std::unique_ptr<Dealer> dealer(Worker& worker) const override;

  const Problem& problem;
  Chunks coded;
  std::vector<GroupLanes<float>> sizes;
  Screen<float> screen;
  SharpScreen sharp;
  std::vector<std::uint32_t> bounds;
  std::vector<Word> words;
  double cost;
};

class WalkingDealer : public Dealer {
 public:
  WalkingDealer(const WalkingDeck& deck, Worker& worker)
      : deck_(deck),
        worker_(worker),
        k_(deck.sizes.size()),
        draws_(deck.bounds.size()),
        open_(2 * k_),
        levels_(k_),
        sums_(2 * k_),
        sharp_sums_(deck.coded.is_sharp ? k_ : 0),
        totals_(deck.problem.judge.no_totals()),
        plan_{deck.words.data(), deck.words.size(), deck.bounds.data()},
        walk_{deck.coded.chunks.data(),
              deck.coded.chunks.size(),
              k_,
              deck.coded.score_levels.view(),
              deck.coded.square_levels.view(),
              deck.coded.bands.data(),
              deck.coded.bands.size(),
              deck.sizes.data(),
              &deck.screen,
              deck.coded.is_sharp ? &deck.sharp : nullptr},
        scratch_{&open_[0], &open_[k_], levels_.data(), &sums_[0], &sums_[k_], sharp_sums_.data()} {}

  void start(Key key, std::uint64_t block) override { streams_ = lane_streams(key, block); }

  std::uint32_t deal(std::uint64_t) override {
    if ((unchecked_ += deck_.cost) > kCheckpointCost) worker_.checkpoint(), unchecked_ = 0;
    labelled_ = false;
    return dispatch([&]<Isa isa> { return draw_lanes<isa>(plan_, streams_, draws_.data()); });
  }

  Verdict screen() override {
    return dispatch([&]<Isa isa> { return screen_lanes<isa>(walk_, draws_.data(), scratch_); });
  }

  const Totals& totals(unsigned lane) override {
    if (!labelled_) {
      labels_.resize(draws_.size());
      dispatch([&]<Isa isa> { label_lanes<isa>(walk_, draws_.data(), scratch_, labels_.data()); });
      labelled_ = true;
    }
    totals_.clear();
    const std::span<const std::int64_t> scores = deck_.coded.scores;
    const Lanes<std::uint16_t>* const labels = labels_.data();
    std::int64_t* const sums = totals_.sums.data();
    for (std::size_t i = 0; i < scores.size(); ++i) sums[labels[i].lane[lane]] += scores[i];
    for (std::size_t i = 0; walk_.squares.single && i < scores.size(); ++i) {
      totals_.squares[labels[i].lane[lane]] += Int128{scores[i]} * scores[i];
    }
    return totals_;
  }

 private:
  const WalkingDeck& deck_;
  Worker& worker_;
  std::size_t k_;
  std::vector<Lanes<std::int16_t>> draws_, open_;
  std::vector<Lanes<std::uint16_t>> levels_, labels_;
  std::vector<Lanes<float>> sums_;
  std::vector<Lanes<double>> sharp_sums_;
  Totals totals_;
  LaneDraws plan_;
  Walk walk_;
  WalkScratch scratch_;
  LaneStreams streams_{};
  double unchecked_ = 0;
  bool labelled_ = false;
};

std::unique_ptr<Dealer> WalkingDeck::dealer(Worker& worker) const {
  return std::make_unique<WalkingDealer>(*this, worker);
}

}  // namespace

std::unique_ptr<Deck> walking_deck(const Problem& problem) { return std::make_unique<WalkingDeck>(problem); }

}  // namespace oneway::permutation
