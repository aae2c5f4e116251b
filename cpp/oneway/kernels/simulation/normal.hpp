// Independent normal errors: means and sums of squares are drawn from their own laws, in a time that does not depend on
// the sizes. Finer detail is filled in only for the tests that need it, from streams of its own and consistent with
// what is drawn already.
#pragma once

#include "oneway/kernels/simulation/groups.hpp"

namespace oneway::simulation {
namespace {

class ChiSquaredSource {
 public:
  // Rejected candidates are replaced from the host's spare streams, from `first_spare` on.
  ChiSquaredSource(Positions& positions, Host& host, std::size_t first_spare)
      : positions_(positions), host_(host), first_spare_(first_spare) {}

  // Marsaglia and Tsang's method: 2d (1 + t)^3, where t = z / sqrt(9d) is accepted with probability
  // exp(3d (log(1 + t) - t + t^2/2 - t^3/3)). The exponent is at least -3d t^4 / (4 min(1, 1 + t)): the squeeze.
  [[gnu::always_inline]] Halves draw(const ChiSquared& law, const Segment* normal) {
    if (law.df <= kMostSummed) return summed(law.df, normal);
    const F32* const at = positions_.take(2);
    F32 t = draw_continuous(normal, at[0]) * law.step;
    const F32 square = t * t, chance = F32(U32(at[1]) & 0x7fffffff);
    if (const std::uint32_t open = lane_bits(chance * min(1 + t, splat(1.0f)) <= law.squeeze * (square * square)))
        [[unlikely]] {
      t = settled(law, normal, t, chance, open);
    }
    Halves draws = widen(t);
    for (F64& v : draws.half) v = (1 + v) * (1 + v) * ((1 + v) * (2 * law.d));
    return draws;
  }

 private:
  // Up to here, a sum of squared normal draws is quicker.
  static constexpr std::uint64_t kMostSummed = 3;

  Halves summed(std::size_t df, const Segment* normal) {
    const F32* const at = positions_.take(df);
    F32 sum{};
    for (std::size_t i = 0; i < df; ++i) {
      const F32 z = draw_continuous(normal, at[i]);
      sum += z * z;
    }
    return widen(sum);
  }

  // For the rare lanes that the squeeze leaves open: the exact test, then new candidates until one passes it.
  [[gnu::noinline]] F32 settled(const ChiSquared& law, const Segment* normal, F32 t, F32 chance, std::uint32_t open) {
    for (; open != 0; open &= open - 1) {
      const int lane = __builtin_ctz(open);
      while (!accepts(law, t[lane], chance[lane])) {
        const std::uint64_t word = spare_word(host_, first_spare_ + lane);
        const F32 fresh = as_position(U32{static_cast<std::uint32_t>(word), static_cast<std::uint32_t>(word >> 32)});
        t[lane] = draw_continuous(normal, fresh)[0] * law.step;
        chance[lane] = __builtin_fabsf(fresh[1]);
      }
    }
    return t;
  }

  static bool accepts(const ChiSquared& law, double t, double chance) {
    const F64 logs = log(max(F64{1 + t, 1 - chance * 0x1p-31}, F64{}));
    return logs[1] < 3 * law.d * (logs[0] - t * (1 - t * (0.5 - t * (1.0 / 3))));
  }

  Positions& positions_;
  Host& host_;
  std::size_t first_spare_;
};

[[gnu::always_inline]] inline Halves draw_mean(const Population& group, Positions& positions) {
  Halves means = widen(draw_continuous(group.law->segments, *positions.take(1)));
  for (F64& z : means.half) z = group.location + group.standard_error * z;
  return means;
}

inline void draw_squares(const Population& group, ChiSquaredSource& source, const Destination& to) {
  const Halves drawn = source.draw(group.chi_squared, group.law->segments);
  for (int h = 0; h < 2; ++h) to.summary[h]->squares = group.scale * group.scale * drawn.half[h];
}

// With one variance, the groups' shares of the sum of squares within are independent of that sum.
inline void share_out(F64 within, std::size_t groups, Summary* summaries) {
  F64 total{};
  for (std::size_t j = 0; j < groups; ++j) total += summaries[j].squares;
  const F64 ratio = total > 0 ? within / total : F64{};
  for (std::size_t j = 0; j < groups; ++j) summaries[j].squares *= ratio;
}

// A normal sample's standardised residuals are independent of its mean and variance, so any other sample's will do.
inline void draw_rows_for_summary(const Population& group, Positions& positions, Pace& pace, const Destination& to) {
  Summary other[2] = {};
  draw_single<true>(group, positions, pace, {{other, other + 1}, {to.rows[0], to.rows[1]}});
  for (int h = 0; h < 2; ++h) {
    const F64 from = other[h].mean, mean = to.summary[h]->mean;
    const F64 ratio = other[h].squares > 0 ? sqrt(to.summary[h]->squares / other[h].squares) : F64{};
    F64* const rows = to.rows[h];
    pace.repeat(group.size, [&](std::size_t i) { rows[i] = mean + (rows[i] - from) * ratio; });
  }
}

}  // namespace
}  // namespace oneway::simulation
