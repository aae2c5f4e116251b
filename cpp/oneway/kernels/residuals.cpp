#include "oneway/kernels/residuals.hpp"

#include "oneway/kernels/vec.hpp"

namespace oneway {

template <>
void write_residuals<kTarget>(const ResidualRun& run) {
  constexpr std::size_t kStep = kLanes<double>;
  const ResidualRun r = run;
  const auto residuals = [&r](const double* values, const std::int32_t* codes) {
    F64 mean{}, mean_low{}, factor{};
    for (std::size_t lane = 0; lane < kStep; ++lane) {
      const GroupFit& fit = r.fits[codes[lane]];
      mean[lane] = fit.mean, mean_low[lane] = fit.mean_low, factor[lane] = fit.factor;
    }
    const F64 e = ((load(values) - mean) - mean_low) * r.unit * factor;
    return r.deleted_df == 0 ? e : e * sqrt(r.deleted_df / (1 - e * e));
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
