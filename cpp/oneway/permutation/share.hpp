// Which arrangements of a run to visit.
#pragma once

#include <algorithm>
#include <cstdint>

namespace oneway::permutation {

// Blocks [first_block, last_block) of a run of `draws` arrangements, `per_block` in each block but the run's last.
struct Share {
  std::uint64_t draws, per_block, first_block, last_block;

  std::uint64_t first_draw(std::uint64_t block) const { return std::min(draws, block * per_block); }
  std::uint64_t draws_in(std::uint64_t block) const { return first_draw(block + 1) - first_draw(block); }
  std::uint64_t size() const { return first_draw(last_block) - first_draw(first_block); }

  // Where a block's first draw stands among this share's.
  std::uint64_t offset(std::uint64_t block) const { return first_draw(block) - first_draw(first_block); }
};

}  // namespace oneway::permutation
