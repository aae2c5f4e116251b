// What Monte Carlo counts for one response.
#pragma once

#include "oneway/permutation/sampled/dealer.hpp"
#include "oneway/permutation/share.hpp"

namespace oneway::permutation {

// For a key, all of its counts see the same arrangements.
class Sampler {
 public:
  explicit Sampler(Problem problem) : problem_(std::move(problem)), deck_(deck_for(problem_)) {}
  Sampler(const Sampler&) = delete;

  const Problem& problem() const { return problem_; }

  // Enough that starting a block costs little, and few enough that a short run can be shared among threads.
  std::uint64_t draws_per_block() const;

  // How many arrangements reach the observed statistic.
  std::uint64_t count_hits(Key key, Share share, const Control& control) const;

  // The numbers, within the whole run, of the first `most` arrangements that reach it.
  std::vector<std::uint64_t> first_hits(std::size_t most, Key key, Share share, const Control& control) const;

  // As count_hits, and writes every arrangement's statistic.
  std::uint64_t keep_statistics(std::span<double> statistics, Key key, Share share, const Control& control) const;

  // The least that each pair's observed pooled-variance |t| may be but for rounding.
  std::vector<double> observed_t(std::span<const Code> first, std::span<const Code> second) const;

  // For each of the rising `thresholds`, how many arrangements have a pair of groups whose |t| reaches it.
  std::vector<std::int64_t> count_largest_t(std::span<const double> thresholds, Key key, Share share,
                                            const Control& control) const;

  // Every arrangement's group sums, a row each, so that tests can see what was dealt.
  std::vector<std::int64_t> dealt_sums(Key key, Share share, const Control& control) const;

 private:
  Problem problem_;
  std::unique_ptr<Deck> deck_;
};

}  // namespace oneway::permutation
