// Random arrangements of one response, a batch at a time.
#pragma once

#include <algorithm>
#include <bit>
#include <memory>

#include "oneway/kernels/permutation/screen.hpp"
#include "oneway/parallel.hpp"
#include "oneway/permutation/problem.hpp"
#include "oneway/random.hpp"

namespace oneway::permutation {

// One thread's source of independent, exactly uniform arrangements.
class Dealer {
 public:
  virtual ~Dealer() = default;

  virtual void start(Key key, std::uint64_t block) = 0;

  // Deals the next batch, of which at most `wanted` will be used, and returns a bit for each lane that holds an
  // arrangement.
  virtual std::uint32_t deal(std::uint64_t wanted) = 0;

  // What can be said of the batch quickly.
  virtual Verdict screen() = 0;

  // The exact totals of one lane of the batch.
  virtual const Totals& totals(unsigned lane) = 0;

  // As deal, with no more than `wanted` bits set.
  std::uint32_t deal_at_most(std::uint64_t wanted) {
    std::uint32_t lanes = deal(wanted);
    for (std::uint64_t count = std::popcount(lanes); count > wanted; --count) lanes ^= std::bit_floor(lanes);
    return lanes;
  }

  // Those of `lanes` whose arrangement reaches the observed statistic.
  std::uint32_t hits(std::uint32_t lanes, const Judge& judge) {
    const Verdict verdict = screen();
    std::uint32_t hits = verdict.reached & lanes;
    for (std::uint32_t doubtful = verdict.doubtful & lanes; doubtful; doubtful &= doubtful - 1) {
      const auto lane = static_cast<unsigned>(std::countr_zero(doubtful));
      hits |= std::uint32_t{judge.reaches(totals(lane))} << lane;
    }
    return hits;
  }
};

// A dealer that finds exact totals as it goes, and leaves only the near-ties in doubt.
class ExactDealer : public Dealer {
 public:
  explicit ExactDealer(const Judge& judge) : judge_(judge), batch_(kBatch, judge.no_totals()) {}

  std::uint32_t deal(std::uint64_t wanted) final;
  Verdict screen() final;
  const Totals& totals(unsigned lane) final { return batch_[lane]; }

 private:
  virtual void deal_into(std::span<Totals> batch) = 0;

  const Judge& judge_;
  std::vector<Totals> batch_;
  std::size_t lanes_ = 0;
};

// What the dealers of all threads share. It refers to its Problem.
class Deck {
 public:
  virtual ~Deck() = default;
  virtual std::unique_ptr<Dealer> dealer(Worker& worker) const = 0;
};

// Costs N times k, in 16-bit lanes. No stratum may be larger than kLargestWalk.
std::unique_ptr<Deck> walking_deck(const Problem& problem);
inline constexpr std::size_t kLargestWalk = INT16_MAX;
// The walk keeps a batch's draws, and discards more lanes the longer it is.
inline constexpr std::size_t kLongestWalk = 1 << 17;

// Costs one swap for each observation outside its stratum's largest group, whatever k is.
std::unique_ptr<Deck> shuffling_deck(const Problem& problem);

// Costs one pass in order, and a search for each edge between groups.
std::unique_ptr<Deck> binning_deck(const Problem& problem);
inline constexpr std::size_t kBins = 256;

// The cheapest of them. The choice looks at the design alone, so a seed deals the same on every machine.
std::unique_ptr<Deck> deck_for(const Problem& problem);

}  // namespace oneway::permutation
