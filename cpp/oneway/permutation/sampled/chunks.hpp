// Scores in 16 bits. Neighbours in sorted order lie close together, so a chunk of them can be coded finely about its
// own base, however heavy the tails are.
#pragma once

#include "oneway/kernels/permutation/walk.hpp"
#include "oneway/permutation/problem.hpp"
#include "oneway/permutation/screen.hpp"

namespace oneway::permutation {

struct CodedLevels {
  Levels view() const { return {single.empty() ? nullptr : single.data(), quads.data()}; }

  std::vector<Doubled> single;
  std::vector<Quad> quads;
};

struct Chunks {
  explicit Chunks(const Problem& problem);
  Chunks(const Chunks&) = delete;

  std::vector<std::int64_t> scores;  // Exact, sorted within each stratum.
  std::vector<std::int16_t> opens;
  std::vector<Chunk> chunks;
  std::vector<Band> bands;
  CodedLevels score_levels, square_levels;
  Narrowing narrowing;
  bool is_sharp;  // Whether the sums need double precision.
};

}  // namespace oneway::permutation
