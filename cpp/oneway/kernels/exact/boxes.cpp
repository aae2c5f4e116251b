#include "oneway/kernels/exact/boxes.hpp"

#include "oneway/kernels/exact/lanes.hpp"

namespace oneway {
namespace {

constexpr std::size_t kStep = kLanes<double>, kVectors = kFan / kStep;

// Sums by logical lane.
struct Scale {
  template <class Mask>
  void add(Mask chosen, const BoxLevel& level, std::size_t fan, std::size_t vector) {
    const std::size_t at = fan * kFan + vector * kStep;
    rough[vector % kParts] += chosen ? load(level.rough + at) : F64{};
    wrapped += chosen ? load(level.wrapped + at) : U64{};
  }

  Weight total() const {
    F64 halves[kParts];
    for (std::size_t part = 0; part < kParts; ++part) halves[part] = rough[part];
    for (std::size_t half = kParts / 2; half > 0; half /= 2) {
      for (std::size_t part = 0; part < half; ++part) halves[part] += halves[part + half];
    }
    double lanes[kStep];
    store(lanes, halves[0]);
    for (std::size_t half = kStep / 2; half > 0; half /= 2) {
      for (std::size_t lane = 0; lane < half; ++lane) lanes[lane] += lanes[lane + half];
    }
    Weight sum{lanes[0], 0};
    for (std::size_t lane = 0; lane < kStep; ++lane) sum.wrapped += wrapped[lane];
    return sum;
  }

  F64 rough[kParts] = {};
  U64 wrapped = {};
};

template <class Visit>
void for_each_box(std::uint32_t bits, const BoxLevel& level, std::size_t fan, Visit&& visit) {
  for (; bits; bits &= bits - 1) {
    const std::size_t box = fan * kFan + static_cast<std::size_t>(__builtin_ctz(bits));
    if (box < level.size) visit(box);
  }
}

// Weighs the boxes of one fan that lie wholly above the band, and returns those that touch it. Rounding never reverses
// an order, so a box's bounds hold for the distances as they would be computed for its points.
template <bool kPoints>
[[gnu::always_inline]] inline std::uint32_t sift(const Search& search, const BoxLevel& level, std::size_t fan,
                                                 Scale& scale) {
  F64 near[kVectors] = {}, far[kVectors] = {};
  for (std::size_t axis = 0; axis < search.dimensions; ++axis) {
    const std::size_t first = (fan * search.dimensions + axis) * kFan;
    const F64 shift = splat(search.point[axis]);
#pragma GCC unroll 8
    for (std::size_t v = 0; v < kVectors; ++v) {
      const F64 low = load(level.low + first + v * kStep) + shift;
      if constexpr (kPoints) {
        near[v] += low * low;
      } else {
        const F64 high = load(level.high + first + v * kStep) + shift;
        const F64 least = max(low, min(high, F64{}));
        near[v] += least * least, far[v] += max(low * low, high * high);
      }
    }
  }
  std::uint32_t touching = 0;
#pragma GCC unroll 8
  for (std::size_t v = 0; v < kVectors; ++v) {
    const auto above = near[v] > search.band.high;
    scale.add(above, level, fan, v);
    touching |= wide_lane_bits(~above & ((kPoints ? near[v] : far[v]) >= search.band.low)) << v * kStep;
  }
  return touching;
}

[[gnu::always_inline]] inline void weigh_points(const Search& search, std::size_t fan, Scale& scale) {
  for_each_box(sift<true>(search, search.levels[0], fan, scale), search.levels[0], fan,
               [&](std::size_t leaf) { search.doubt.call(search.doubt.context, leaf); });
}

void descend(const Search& search, std::size_t depth, std::size_t fan, Scale& scale) {
  const BoxLevel& level = search.levels[depth];
  for_each_box(sift<false>(search, level, fan, scale), level, fan, [&](std::size_t box) {
    depth == 1 ? weigh_points(search, box, scale) : descend(search, depth - 1, box, scale);
  });
}

}  // namespace

template <>
Weight weigh_distant<kTarget>(const Search& search) {
  Scale scale;
  search.depth == 1 ? weigh_points(search, 0, scale) : descend(search, search.depth - 1, 0, scale);
  return scale.total();
}

template <>
Weight weigh_welch<kTarget>(const Search& search, const double* sizes) {
  // While a group's squared deviations keep this share of its squares, its weight is right to 1e-8.
  constexpr double kLeastShare = 1e-6, kRelativeError = 1e-6, kCancellation = 1e-13;
  const BoxLevel& level = search.levels[0];
  const std::size_t groups = search.dimensions / 2;
  const auto k = static_cast<double>(groups);
  const double bend = 2 * (k - 2) / (k * k - 1);
  double inverse_dfs[kMostGroups], all_inverse_dfs = 0;
  for (std::size_t j = 0; j < groups; ++j) all_inverse_dfs += inverse_dfs[j] = 1 / (sizes[j] - 1);
  Scale scale;
  for (std::size_t fan = 0; fan * kFan < level.size; ++fan) {
    std::uint32_t doubts = 0;
    for (std::size_t v = 0; v < kVectors; ++v) {
      F64 total{}, first{}, second{}, linear{}, quadratic{}, margin = splat(1.0);
      for (std::size_t j = 0; j < groups; ++j) {
        const double* const at = level.low + (fan * search.dimensions + 2 * j) * kFan + v * kStep;
        const F64 sum = load(at) + search.point[2 * j],
                  squares = (load(at + kFan) + search.point[2 * j + 1]) * sizes[j];
        const F64 deviations = squares - sum * sum, unit = (sizes[j] - 1) / deviations;
        const F64 weight = unit * (sizes[j] * sizes[j]), share = weight * inverse_dfs[j];
        margin = min(margin, deviations - kLeastShare * squares);
        total += weight, first += unit * sum * sizes[j], second += unit * sum * sum;
        linear += share, quadratic += share * weight;
      }
      const F64 inverse = 1 / total, imbalance = all_inverse_dfs + (quadratic * inverse - 2 * linear) * inverse;
      const F64 needed = (1 + bend * imbalance) * (search.band.high * (k - 1));
      const F64 excess = second - first * first * inverse - needed,
                error = kRelativeError * needed + kCancellation * second;
      const auto sound = margin > 0, above = sound & (excess > error);
      scale.add(above, level, fan, v);
      doubts |= wide_lane_bits(~(above | (sound & (excess < -error)))) << v * kStep;
    }
    for_each_box(doubts, level, fan, [&](std::size_t leaf) { search.doubt.call(search.doubt.context, leaf); });
  }
  return scale.total();
}

}  // namespace oneway
