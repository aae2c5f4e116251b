// Boundaries between groups, as many at a time as fit in registers.
#pragma once

#include <cstddef>

namespace oneway::permutation {
namespace {

template <std::size_t kCount, class Pass>
inline void call_with_count(std::size_t count, std::size_t first, Pass& pass) {
  if (count == kCount) return pass.template operator()<kCount>(first);
  if constexpr (kCount > 1) call_with_count<kCount - 1>(count, first, pass);
}

// Calls pass.operator()<count>(first) on runs of boundaries, as even in length as they can be.
template <std::size_t kMost, class Pass>
inline void in_passes(std::size_t first, std::size_t end, Pass pass) {
  while (first < end) {
    const std::size_t rest = end - first, count = rest <= kMost ? rest : rest < 2 * kMost ? rest / 2 : kMost;
    call_with_count<kMost>(count, first, pass);
    first += count;
  }
}

}  // namespace
}  // namespace oneway::permutation
