// Adaptive integration of smooth functions, in logarithms where they may underflow.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace oneway::distributions {

// Allowed for the 10-point Gauss rule. The 21-point Kronrod rule, whose value is kept, is some four digits better.
inline constexpr double kGaussTolerance = 1e-8;
// A logarithm this far below its peak adds nothing.
inline constexpr double kNegligible = 30;
// The relative error of an integrand's logarithm.
inline constexpr double kRounding = 1e-12;

template <class Function>
double integral(const Function& f, double from, double to, double tolerance, int splits_left = 14) {
  static constexpr std::array<double, 10> kNodes = {
      0.99565716302580808, 0.97390652851717172, 0.93015749135570823, 0.86506336668898451, 0.78081772658641690,
      0.67940956829902441, 0.56275713466860468, 0.43339539412924719, 0.29439286270146020, 0.14887433898163121};
  static constexpr std::array<double, 11> kKronrod = {0.011694638867371874, 0.032558162307964727, 0.054755896574351996,
                                                      0.075039674810919953, 0.093125454583697606, 0.10938715880229764,
                                                      0.12349197626206585,  0.13470921731147333,  0.14277593857706008,
                                                      0.14773910490133849,  0.14944555400291691};
  static constexpr std::array<double, 5> kGauss = {0.066671344308688138, 0.14945134915058059, 0.21908636251598204,
                                                   0.26926671930999636, 0.29552422471475287};
  const double middle = (from + to) / 2, half = std::abs(to - from) / 2;
  double kronrod = kKronrod.back() * f(middle), gauss = 0;
  for (std::size_t i = 0; i < kNodes.size(); ++i) {
    const double pair = f(middle - half * kNodes[i]) + f(middle + half * kNodes[i]);
    kronrod += kKronrod[i] * pair;
    if (i % 2) gauss += kGauss[i / 2] * pair;
  }
  if (splits_left == 0 || !(std::abs(kronrod - gauss) * half > tolerance)) return kronrod * half;
  return integral(f, from, middle, tolerance, splits_left - 1) + integral(f, middle, to, tolerance, splits_left - 1);
}

// A point near the top of a function with one peak, whose logarithm falls by at most 2 within `width` of it.
struct Peak {
  double at, log_height, width;
  double deviation;  // Of the normal curve that bends as much.
};

template <class Function>
Peak find_peak(const Function& log_f, double at, double step) {
  constexpr int kMostSteps = 200;
  double left = log_f(at - step), top = log_f(at), right = log_f(at + step);
  for (int i = 0; i < kMostSteps && std::max(left, right) > top; ++i) {
    at += right > left ? step : -step;
    top = std::max(left, right);
    step *= 2;
    left = log_f(at - step), right = log_f(at + step);
  }
  for (int i = 0; i < kMostSteps && top - std::min(left, right) > 2; ++i) {
    step /= 2;
    const double near_left = log_f(at - step), near_right = log_f(at + step);
    if (near_left > top) {
      at -= step, right = top, top = near_left;
    } else if (near_right > top) {
      at += step, left = top, top = near_right;
    } else {
      left = near_left, right = near_right;
    }
  }
  return {at, top, step, step / std::sqrt(2 * top - left - right)};
}

// log ∫ exp(log_f) over the real line, for a concave log_f that is finite at `start`. `step` guesses the peak's width.
template <class Function>
double log_integral(const Function& log_f, double start, double step) {
  const Peak peak = find_peak(log_f, start, step);
  const double noise = kRounding * std::abs(peak.log_height);
  if (!(noise < 1)) return peak.log_height;
  const auto f = [&](double x) { return std::exp(log_f(x) - peak.log_height); };
  double total = 0;
  // Panels widen away from the peak, so that a long tail costs little and hides nothing near the top.
  for (double width : {-2.5 * peak.width, 2.5 * peak.width}) {
    double from = peak.at;
    do {
      total += integral(f, from, from + width, (kGaussTolerance + noise) * std::max(total, peak.width));
      from += width;
      width *= 2;
    } while (std::isfinite(from) && log_f(from) > peak.log_height - kNegligible);
  }
  return peak.log_height + std::log(total);
}

// The same by the trapezoidal rule, which needs far fewer points when the tails are short. It is exact to rounding if
// nothing in log_f changes within less than `detail`, which the caller must know.
template <class Function>
double log_integral_by_steps(const Function& log_f, double start, double spread, double detail) {
  const Peak peak = find_peak(log_f, start, 1.6 * spread);
  if (!(kRounding * std::abs(peak.log_height) < 1)) return peak.log_height;
  const double stride = std::min(detail, 0.6 * std::min(spread, peak.deviation));
  double total = 1;
  for (const double step : {-stride, stride}) {
    double fall = 0;
    for (double i = 1; fall > -kNegligible; ++i) {
      fall = log_f(peak.at + i * step) - peak.log_height;
      total += std::exp(fall);
    }
  }
  return peak.log_height + std::log(total * stride);
}

}  // namespace oneway::distributions
