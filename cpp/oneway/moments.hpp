// Grouped sums of squares: the summary behind every F test.
#pragma once

#include <vector>

#include "oneway/kernels/moments.hpp"
#include "oneway/parallel.hpp"
#include "oneway/sample.hpp"

namespace oneway {

// Of values that hold no NaN.
Moments moments(std::span<const double> values);

// The moments of two sets of values taken together (Chan, Golub and LeVeque 1983).
Moments merge(const Moments& a, const Moments& b);

// Element [response * groups.count + group]. The bits do not depend on the threads or the instruction set.
template <class Codes>
std::vector<Moments> grouped_moments(Responses responses, GroupsBy<Codes> groups, const Control& control);

// a's mean minus b's, times 2^-exponent.
double mean_difference(const Moments& a, const Moments& b, int exponent);

// Makes a group constant if its values differ only by rounding, as 0.1 + 0.2 and 0.3 do.
Moments without_noise(Moments group);

// NaN for fewer than two values. The variance may overflow or underflow where the standard deviation does not.
double variance(const Moments& group);
double standard_deviation(const Moments& group);

// The inverse of the two functions above. The least and greatest values are unknown, and stand at the mean.
Moments from_summary(std::int64_t n, double mean, double mean_low, double variance, double sd);

// A sum of squares, value * 4^exponent.
struct Squares {
  double value = 0;
  int exponent = 0;

  Squares operator+(Squares other) const;
  double operator/(Squares other) const;
  double plain() const;
};

struct Partition {
  Squares between, within;
};

// Splits the total sum of squares. Means that differ only by rounding give a `between` of exactly 0.
Partition partition(std::span<const Moments> groups);

}  // namespace oneway
