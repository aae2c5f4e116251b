// Drawing one group of each data set in flight. Its summary never depends on whether its rows are kept, so asking for
// one more test leaves the counts of the others as they were.
#pragma once

#include "oneway/kernels/simulation/draws.hpp"
#include "oneway/kernels/simulation/lanes.hpp"

namespace oneway::simulation {
namespace {

// Where a group goes in each half of the lanes.
struct Destination {
  Summary* summary[2];
  F64* rows[2];
};

// Chan's update, for a run of `added` values that joins `before` others.
inline Summary joined(Summary first, double before, Summary second, double added) {
  const F64 gap = second.mean - first.mean;
  const double share = added / (before + added);
  return {first.mean + gap * share, first.squares + second.squares + gap * gap * (before * share)};
}

// Single-precision sums are short, so that their error does not grow with the group.
template <bool kKeepsRows>
inline void draw_single(const Population& group, Positions& positions, Pace& pace, const Destination& to) {
  const Segment* const segments = group.law->segments;
  const double location = group.location, scale = group.scale;
  for (std::uint64_t done = 0; done < group.size; done += kRun) {
    const std::uint64_t run = group.size - done < kRun ? group.size - done : kRun;
    const F32* const at = positions.take(run);
    const auto next = [&](std::uint64_t i) {
      const F32 value = draw_continuous(segments, at[i]);
      if constexpr (kKeepsRows) {
        const Halves wide = widen(value);
        for (int h = 0; h < 2; ++h) to.rows[h][done + i] = location + scale * wide.half[h];
      }
      return value;
    };
    ShiftedSums<F32> sums{next(0)};
    for (std::uint64_t i = 1; i < run; ++i) sums.add(next(i));
    const Halves first = widen(sums.first), sum = widen(sums.sum), squares = widen(sums.squares);
    const double per_run = run == group.size ? group.per_n : 1.0 / run;
    for (int h = 0; h < 2; ++h) {
      const Summary drawn = summary_of({first.half[h], sum.half[h], squares.half[h]}, per_run);
      const Summary scaled{location + scale * drawn.mean, scale * scale * drawn.squares};
      *to.summary[h] = done == 0 ? scaled : joined(*to.summary[h], done, scaled, run);
    }
    pace.worked_through(run);
  }
}

// A value outside the domain is marked in `is_outside`, and replaced so that no later step meets a NaN.
inline F64 transformed(F64 y, const Process& process, I64& is_outside) {
  const bool takes_zero = process.transform != Transform::power || process.lambda > 0;
  I64 is_bad = takes_zero ? y < 0 : y <= 0;
  if (process.transform == Transform::arcsine) is_bad |= y > 1;
  is_outside |= is_bad;
  y = is_bad ? splat(1.0) : magnitude(y);
  switch (process.transform) {
    case Transform::square_root:
      return sqrt(y);
    case Transform::freeman_tukey:
      return sqrt(y) + sqrt(y + 1);
    case Transform::arcsine:
      return arcsine_of_root(y);
    default:
      return process.lambda == 0 ? log(y) : expm1(process.lambda * log(y)) * (1 / process.lambda);
  }
}

// The errors of one group: independent, or an AR(1) series with the law's mean and variance at every step.
class Errors {
 public:
  Errors(const LawTable& law, const Process& process, Positions& positions, Words& words, Pace& pace)
      : law_(law), positions_(positions), words_(words), memory_(process.autocorrelation) {
    if (memory_ == 0) return;
    innovate(1);
    last_ = run_[0];
    for (std::uint64_t done = 0; done < process.burn_in; done += kRun) {
      next(process.burn_in - done < kRun ? process.burn_in - done : kRun);
      pace.worked_through(kRun);
    }
  }

  // At most kRun of them, which the caller may overwrite.
  Halves* next(std::size_t count) {
    innovate(count);
    if (memory_ == 0) return run_;
    const double memory = memory_, renewal = __builtin_sqrt(1 - memory * memory);
    const double drift = (1 - memory - renewal) * law_.mean;
    Halves last = last_;
    for (std::size_t i = 0; i < count; ++i) {
      for (int h = 0; h < 2; ++h) {
        run_[i].half[h] = last.half[h] = memory * last.half[h] + (renewal * run_[i].half[h] + drift);
      }
    }
    last_ = last;
    return run_;
  }

 private:
  void innovate(std::size_t count) {
    const Segment* const segments = law_.segments;
    if (!segments) return draw_discrete(law_, words_.take(count), count, run_);
    const F32* const at = positions_.take(count);
    for (std::size_t i = 0; i < count; ++i) run_[i] = widen(draw_continuous(segments, at[i]));
  }

  Halves run_[kRun], last_{};
  const LawTable& law_;
  Positions& positions_;
  Words& words_;
  const double memory_;
};

template <bool kKeepsRows>
[[gnu::noinline]] void draw_general(const Population& group, const Process process, Positions& positions, Words& words,
                                    Pace& pace, const Destination& to, I64 (&is_outside)[2]) {
  Errors errors(*group.law, process, positions, words, pace);
  const double location = group.location, scale = group.scale, rounder = kRounder * process.grid;
  // Interpolation must not carry a draw past the edge of its support, and so out of a transformation's domain.
  const F64 lowest = splat(group.law->lowest), highest = splat(group.law->highest);
  const bool is_clamped = process.transform != Transform::none && process.autocorrelation == 0;
  ShiftedSums<F64> totals[2];
  for (std::uint64_t done = 0; done < group.size; done += kRun) {
    const std::size_t run = group.size - done < kRun ? group.size - done : kRun;
    Halves* const drawn = errors.next(run);
    for (int h = 0; h < 2; ++h) {
      for (std::size_t i = 0; i < run; ++i) {
        F64& y = drawn[i].half[h];
        y = (location + scale * (is_clamped ? max(min(y, highest), lowest) : y) + rounder) - rounder;
        if (process.transform != Transform::none) y = transformed(y, process, is_outside[h]);
      }
      ShiftedSums<F64> sums = done == 0 ? ShiftedSums<F64>{drawn[0].half[h]} : totals[h];
      for (std::size_t i = 0; i < run; ++i) {
        sums.add(drawn[i].half[h]);
        if constexpr (kKeepsRows) to.rows[h][done + i] = drawn[i].half[h];
      }
      totals[h] = sums;
    }
    pace.worked_through(run);
  }
  for (int h = 0; h < 2; ++h) *to.summary[h] = summary_of(totals[h], group.per_n);
}

}  // namespace
}  // namespace oneway::simulation
