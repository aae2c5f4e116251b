#include "oneway/kernels/splitting.hpp"

#include "oneway/kernels/vec.hpp"

namespace oneway {
namespace {

constexpr std::size_t kStep = kLanes<double>;
typedef std::int32_t PackedLabels __attribute__((vector_size(kBytes / 2)));

// Labels are compared as doubles: the baseline set cannot compare 64-bit integers.
F64 load_labels(const std::int32_t* from) {
  PackedLabels packed;
  __builtin_memcpy(&packed, from, sizeof packed);
#if defined(__AVX512F__)
  return _mm512_cvtepi32_pd(__m256i(packed));
#elif defined(__AVX2__)
  return _mm256_cvtepi32_pd(__m128i(packed));
#else
  return __builtin_convertvector(packed, F64);
#endif
}

void store_labels(std::int32_t* to, F64 labels) {
  const PackedLabels packed = __builtin_convertvector(labels, PackedLabels);
  __builtin_memcpy(to, &packed, sizeof packed);
}

// The totals of one vector of chains after the groups `first` and `second` have exchanged a member. They are left in
// the scratch space, a vector for each row of `totals`.
struct Exchange {
  F64 first, second;
  double gain, square_gain;  // Those of `first`.

  F64 applied(F64 total, F64 group, double change) const {
    total = first == group ? total + change : total;
    return second == group ? total - change : total;
  }
};

inline F64 between_height(const ChainLanes& c, const double* totals, const Exchange& exchange) {
  F64 height{}, group{};
  for (std::size_t j = 0; j < c.groups; ++j, group += 1) {
    const F64 sum = exchange.applied(load(totals + j * kChains), group, exchange.gain);
    store(c.scratch + j * kStep, sum);
    height += sum * sum * c.factors[j].inverse_size;
  }
  return height;
}

inline F64 welch_height(const ChainLanes& c, const double* totals, const Exchange& exchange) {
  double *const sums = c.scratch, *const squares = sums + c.groups * kStep, *const weights = squares + c.groups * kStep;
  F64 total{}, weighted{}, group{};
  for (std::size_t j = 0; j < c.groups; ++j, group += 1) {
    const F64 sum = exchange.applied(load(totals + j * kChains), group, exchange.gain);
    const F64 square = exchange.applied(load(totals + (c.groups + j) * kChains), group, exchange.square_gain);
    const F64 mean = sum * c.factors[j].inverse_size;
    const F64 weight = c.factors[j].pairs / max(square - sum * mean, splat(1.0));
    store(sums + j * kStep, sum), store(squares + j * kStep, square), store(weights + j * kStep, weight);
    total += weight, weighted += weight * mean;
  }
  const F64 inverse_total = 1 / total, centre = weighted * inverse_total;
  F64 between{}, imbalance{};
  for (std::size_t j = 0; j < c.groups; ++j) {
    const F64 weight = load(weights + j * kStep), rest = 1 - weight * inverse_total;
    const F64 offset = load(sums + j * kStep) * c.factors[j].inverse_size - centre;
    between += weight * offset * offset, imbalance += rest * rest * c.factors[j].inverse_df;
  }
  const double k = c.filled_groups;
  return between / (k - 1 + 2 * (k - 2) / (k + 1) * imbalance);
}

// One bit for each vector of chains, at its first lane, if a swap of these labels would change any of them.
std::uint64_t vectors_that_differ(const std::int32_t* first, const std::int32_t* second) {
  std::uint64_t bits = 0;
  for (std::size_t lane = 0; lane < kChains; lane += kLanes<std::int32_t>) {
    bits |= std::uint64_t{lane_bits(load(first + lane) != load(second + lane))} << lane;
  }
  for (std::size_t shift = 1; shift < kStep; shift *= 2) bits |= bits >> shift;
  return bits & ~std::uint64_t{0} / ((1 << kStep) - 1);
}

template <bool kWelch>
void run_swaps(const ChainLanes c, const Swap* swaps, std::size_t count, double level, std::uint8_t* taken) {
  const std::size_t rows = kWelch ? 2 * c.groups : c.groups;
  for (std::size_t i = 0; i < count; ++i) {
    const Swap swap = swaps[i];
    std::int32_t *const first = c.labels + swap.first * kChains, *const second = c.labels + swap.second * kChains;
    const double gain = c.values[swap.second] - c.values[swap.first];
    const double square_gain = kWelch ? c.squares[swap.second] - c.squares[swap.first] : 0;
    F64 changed{};
    for (std::uint64_t rest = vectors_that_differ(first, second); rest; rest &= rest - 1) {
      const std::size_t lane = __builtin_ctzll(rest);
      const Exchange exchange{load_labels(first + lane), load_labels(second + lane), gain, square_gain};
      double* const totals = c.totals + lane;
      const F64 height = kWelch ? welch_height(c, totals, exchange) : between_height(c, totals, exchange);
      for (std::size_t row = 0; row < rows; ++row) {
        store(totals + row * kChains, height > level ? load(c.scratch + row * kStep) : load(totals + row * kChains));
      }
      const F64 new_first = height > level ? exchange.second : exchange.first;
      store_labels(first + lane, new_first);
      store_labels(second + lane, height > level ? exchange.first : exchange.second);
      changed = new_first != exchange.first ? changed + 1 : changed;
    }
    double total = 0;
    for (std::size_t lane = 0; lane < kStep; ++lane) total += changed[lane];
    taken[i] = static_cast<std::uint8_t>(total);
  }
}

}  // namespace

template <>
void swap_above<kTarget>(const ChainLanes& lanes, const Swap* swaps, std::size_t count, double level,
                         std::uint8_t* taken) {
  (lanes.squares ? run_swaps<true> : run_swaps<false>)(lanes, swaps, count, level, taken);
}

template <>
void chain_heights<kTarget>(const ChainLanes& lanes, double* heights) {
  for (std::size_t lane = 0; lane < kChains; lane += kStep) {
    store(heights + lane, (lanes.squares ? welch_height : between_height)(lanes, lanes.totals + lane, Exchange{}));
  }
}

}  // namespace oneway
