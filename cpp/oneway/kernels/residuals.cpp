#include "oneway/kernels/residuals.hpp"

#include "oneway/kernels/prefetch.hpp"
#include "oneway/kernels/vec.hpp"

namespace oneway {
namespace {

// 1 / sqrt(1 - x). In a large sample nearly every share x is so small that a series is right to the last bit, and the
// divider would be the bottleneck. Each lane chooses for itself, so the width of the vector does not matter.
inline F64 inverse_root_of_rest(F64 x) {
  const F64 series = 1 + x * (0.5 + x * (0.375 + x * 0.3125));
  constexpr double kSmall = 0x1p-14;
  if (lane_bits(I32(x > kSmall)) == 0) return series;
  return x > kSmall ? 1 / sqrt(1 - x) : series;
}

struct LaneFits {
  F64 mean, mean_low, factor;
};

// Loads are the bottleneck, so wide vectors take each group's fit in one and transpose them.
inline LaneFits look_up(const GroupFit* fits, const std::int32_t* codes) {
#if defined(__AVX2__)
  const auto whole = [&](int lane) { return _mm256_load_pd(&fits[codes[lane]].mean); };
#if defined(__AVX512BW__)
  const auto two = [&](int lane) {
    return _mm512_insertf64x4(_mm512_castpd256_pd512(whole(lane)), whole(lane + 2), 1);
  };
  const __m512d a = two(0), b = two(1), c = two(4), d = two(5);
  const __m512d first = _mm512_unpacklo_pd(a, b), second = _mm512_unpacklo_pd(c, d);
  return {_mm512_shuffle_f64x2(first, second, 0x88),
          _mm512_shuffle_f64x2(_mm512_unpackhi_pd(a, b), _mm512_unpackhi_pd(c, d), 0x88),
          _mm512_shuffle_f64x2(first, second, 0xdd)};
#else
  const __m256d a = whole(0), b = whole(1), c = whole(2), d = whole(3);
  const __m256d first = _mm256_unpacklo_pd(a, b), second = _mm256_unpacklo_pd(c, d);
  return {_mm256_permute2f128_pd(first, second, 0x20),
          _mm256_permute2f128_pd(_mm256_unpackhi_pd(a, b), _mm256_unpackhi_pd(c, d), 0x20),
          _mm256_permute2f128_pd(first, second, 0x31)};
#endif
#else
  const GroupFit &a = fits[codes[0]], &b = fits[codes[1]];
  return {F64{a.mean, b.mean}, F64{a.mean_low, b.mean_low}, F64{a.factor, b.factor}};
#endif
}

}  // namespace

template <>
void write_residuals<kTarget>(const ResidualRun& run) {
  constexpr std::size_t kStep = kLanes<double>, kBlock = 512;
  const ResidualRun r = run;
  const double root_df = __builtin_sqrt(r.deleted_df);
  const auto scaled = [&](const double* values, const std::int32_t* codes) {
    const auto [mean, mean_low, factor] = look_up(r.fits, codes);
    return ((load(values) - mean) - mean_low) * r.unit * factor;
  };
  const auto finished = [&](F64 e) { return root_df > 0 ? e * root_df * inverse_root_of_rest(e * e) : e; };

  // Each step is a long chain. Taken apart, a block at a time, they keep many rows in flight.
  std::size_t i = 0;
  for (const std::size_t whole = r.size - r.size % kStep; i < whole;) {
    const std::size_t begin = i, end = min(whole, i + kBlock);
    for (; i < end; i += kStep) {
      fetch_ahead(r.values + i), fetch_ahead(r.out + i);
      r.labels ? fetch_ahead(r.labels + i) : fetch_ahead(r.codes + i);
      store(r.out + i, scaled(r.values + i, r.codes + i));
    }
    for (std::size_t at = begin; root_df > 0 && at < end; at += kStep) store(r.out + at, finished(load(r.out + at)));
  }

  double values[kStep] = {};
  std::int32_t codes[kStep] = {};
  for (std::size_t lane = 0; i + lane < r.size; ++lane)
    values[lane] = r.values[i + lane], codes[lane] = r.codes[i + lane];
  const F64 rest = finished(scaled(values, codes));
  for (std::size_t lane = 0; i + lane < r.size; ++lane) r.out[i + lane] = rest[lane];
}

}  // namespace oneway
