#include "oneway/boxcox.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

#include "oneway/buckets.hpp"
#include "oneway/isa.hpp"
#include "oneway/kernels/powers.hpp"
#include "oneway/moments.hpp"

namespace oneway {
namespace {

constexpr std::size_t kRunRows = 2048, kRowsPerBlock = 1 << 16;
// This power gives the logarithm to every digit, so 0 needs no case of its own.
constexpr double kLeastPower = 0x1p-100;

// log((value + offset) / (top + offset)), for value <= top.
double log_ratio(double value, double top, double offset) {
  const double ratio = (value + offset) / (top + offset);
  if (ratio > 0.5) return std::log1p((value - top) / (top + offset));
  return std::isnormal(ratio) ? std::log(ratio) : std::log(value + offset) - std::log(top + offset);
}

}  // namespace

PowerFamily::PowerFamily(Responses responses, Groups groups, double offset, const Control& control) {
  Buckets buckets(groups.count);
  buckets.fill(groups.codes, responses.data, responses.row_stride);
  std::vector<double> tops;
  logs_.reserve(responses.rows);
  for (std::size_t j = 0; j < groups.count; ++j) {
    const std::span<const double> values = buckets[j];
    if (values.empty()) throw std::invalid_argument("a group has no observations");
    const Moments extent = moments(values);
    tops.push_back(extent.max);
    groups_.push_back({0, log_ratio(extent.min, extent.max, offset)});
    for (std::size_t at = 0; at < values.size(); at += kRunRows) {
      runs_.push_back({j, logs_.size() + at, std::min(kRunRows, values.size() - at)});
    }
    logs_.insert(logs_.end(), values.begin(), values.end());
  }
  for_each_piece(runs_.size(), runs_per_block(), control, [&](std::size_t first, std::size_t last) {
    for (const Run& run : std::span(runs_).subspan(first, last - first)) {
      for (double& value : std::span(logs_).subspan(run.begin, run.size)) {
        value = log_ratio(value, tops[run.group], offset);
      }
    }
  });

  const double greatest = *std::max_element(tops.begin(), tops.end());
  double centre = moments(logs_).mean;
  for (std::size_t j = 0; j < groups.count; ++j) {
    groups_[j].top = log_ratio(tops[j], greatest, offset);
    centre += groups_[j].top * static_cast<double>(buckets[j].size()) / static_cast<double>(logs_.size());
  }
  for (Group& group : groups_) group.top -= centre;
  log_geometric_mean_ = std::log(greatest + offset) + centre;
}

std::size_t PowerFamily::runs_per_block() const { return kRowsPerBlock * runs_.size() / (logs_.size() + 1) + 1; }

std::vector<double> PowerFamily::log_squares(double power, const Control& control) const {
  if (std::abs(power) < kLeastPower) power = kLeastPower;
  // A group is divided by the value whose power is greatest, so nothing overflows; that factor returns as a logarithm.
  const auto anchor = [&](std::size_t group) { return power > 0 ? 0 : groups_[group].least; };
  std::vector<Moments> parts(runs_.size());
  for_each_piece(runs_.size(), runs_per_block(), control, [&](std::size_t first, std::size_t last) {
    std::array<double, kRunRows> powers;
    for (std::size_t i = first; i < last; ++i) {
      const Run& run = runs_[i];
      dispatch(
          [&]<Isa isa> { powers_less_one<isa>(&logs_[run.begin], run.size, anchor(run.group), power, powers.data()); });
      parts[i] = moments({powers.data(), run.size});
    }
  });

  std::vector<double> result(groups_.size());
  for (std::size_t j = 0, i = 0; j < groups_.size(); ++j) {
    Moments whole = parts[i++];
    for (; i < runs_.size() && runs_[i].group == j; ++i) whole = merge(whole, parts[i]);
    const double root = std::ldexp(std::sqrt(whole.squares), whole.exponent) / std::abs(power);
    result[j] = 2 * (std::log(root) + power * (groups_[j].top + anchor(j)));
  }
  return result;
}

}  // namespace oneway
