// A permutation test of many responses: raw counts and Westfall and Young's step-down counts in one pass.
#pragma once

#include <optional>

#include "oneway/permutation/many/tiles.hpp"
#include "oneway/permutation/share.hpp"
#include "oneway/random.hpp"

namespace oneway::permutation {

// By column. A response whose statistic is undefined takes no part, and all arrangements count for it.
struct StudyCounts {
  // The arrangements in which the response reaches its observed statistic,
  std::vector<std::int64_t> raw;
  // and those in which it or any response of lower rank does.
  std::vector<std::int64_t> step_down;
};

class Study {
 public:
  Study(Responses values, Design design, Statistic statistic, const Control& control);
  Study(const Study&) = delete;

  const ScoredResponses& scored() const { return scored_; }
  std::uint64_t draws_per_block() const;

  // Without a key it visits the Enumeration, and no value may be missing. Unless `largest` is empty, it takes each
  // arrangement's largest statistic.
  StudyCounts count(std::optional<Key> key, Share share, std::span<double> largest, const Control& control) const;

  // For each random arrangement, the row that each position takes, so that tests can see what was dealt.
  std::vector<std::size_t> dealt_rows(Key key, Share share) const;

 private:
  ScoredResponses scored_;
  Grading grading_;
  std::vector<std::unique_ptr<CodedTile>> tiles_;
  std::optional<Judge> complete_;
};

}  // namespace oneway::permutation
