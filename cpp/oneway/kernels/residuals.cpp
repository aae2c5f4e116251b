#include "oneway/kernels/residuals.hpp"

#include "oneway/kernels/vec.hpp"

namespace oneway {
namespace {

// 1 / sqrt(1 - x). In a large sample nearly every share x is so small that a series is right to the last bit, and the
// divider would be the bottleneck. Each lane chooses for itself, so the width of the vector does not matter.
inline F64 inverse_root_of_rest(F64 x) {
  const F64 series = 1 + x * (0.5 + x * (0.375 + x * 0.3125));
  const I64 is_large = x > 0x1p-14;
  return lane_bits(I32(is_large)) ? is_large ? 1 / sqrt(1 - x) : series : series;
}

}  // namespace

template <>
void write_residuals<kTarget>(const ResidualRun& run) {
  constexpr std::size_t kStep = kLanes<double>;
  const ResidualRun r = run;
  const double root_df = __builtin_sqrt(r.deleted_df);
  const auto residuals = [&](const double* values, const std::int32_t* codes) {
    F64 mean{}, mean_low{}, factor{};
    for (std::size_t lane = 0; lane < kStep; ++lane) {
      const GroupFit& fit = r.fits[codes[lane]];
      mean[lane] = fit.mean, mean_low[lane] = fit.mean_low, factor[lane] = fit.factor;
    }
    const F64 e = ((load(values) - mean) - mean_low) * r.unit * factor;
    return r.deleted_df == 0 ? e : e * root_df * inverse_root_of_rest(e * e);
  };
  std::size_t i = 0;
  for (; i + kStep <= r.size; i += kStep) store(r.out + i, residuals(r.values + i, r.codes + i));

  double values[kStep] = {};
  std::int32_t codes[kStep] = {};
  for (std::size_t lane = 0; i + lane < r.size; ++lane)
    values[lane] = r.values[i + lane], codes[lane] = r.codes[i + lane];
  const F64 rest = residuals(values, codes);
  for (std::size_t lane = 0; i + lane < r.size; ++lane) r.out[i + lane] = rest[lane];
}

}  // namespace oneway
