#include "oneway/permutation/many/pairing.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "oneway/permutation/many/short_tiles.hpp"

namespace oneway::permutation {
namespace {

constexpr std::size_t kLeastTiles = 48, kMostGroups = 16, kTries = 24;
// Storing a bundle's sum and adding it twice costs as much as this many rows.
constexpr std::size_t kOverhead = 3;

}  // namespace

Pairing::Pairing(const Design& design, std::size_t rest, std::size_t tiles)
    : design_(design), k_(design.groups()), rest_(rest), listed_(design.sizes) {
  if (tiles < kLeastTiles || k_ > kMostGroups) return;
  listed_[rest] = 0, lengths_ = listed_;
  choose_bundles();
  for (std::size_t cell = 0; cell < overlaps_.size(); ++cell) {
    overlaps_[cell].first_bundle = static_cast<std::uint32_t>(bundles_);
    bundles_ += overlaps_[cell].bundles, lengths_[cell / k_] -= overlaps_[cell].bundles * (bundle_rows_ - 1);
  }
  is_bundled_.resize(design.size());
}

// The choice is symmetric in the two arrangements, so their lists are equally long.
void Pairing::choose_bundles() {
  std::vector<double> means(k_ * k_), variances(k_ * k_);
  for (const Stratum& stratum : design_.strata) {
    const auto n = static_cast<double>(stratum.size());
    for (const Cell& a : stratum.cells) {
      for (const Cell& b : stratum.cells) {
        if (a.group == Code(rest_) || b.group == Code(rest_)) continue;
        const double mean = static_cast<double>(a.size() * b.size()) / n;
        means[a.group * k_ + b.group] += mean;
        variances[a.group * k_ + b.group] += mean * (n - a.size()) * (n - b.size()) / (n * std::max(n - 1, 1.0));
      }
    }
  }
  // This many standard deviations below the means, about one arrangement in five suits another.
  const double margin = 2 * std::sqrt(std::log(std::max(k_ - 1.0, 1.0))) - 1.1;
  std::size_t best = std::reduce(listed_.begin(), listed_.end()) / 8;
  for (std::size_t rows = kOverhead + 1; rows <= kMostBundleRows; ++rows) {
    std::vector<Overlap> overlaps(k_ * k_);
    std::size_t saved = 0;
    for (std::size_t cell = 0; cell < k_ * k_; ++cell) {
      const std::size_t upper = std::min(cell, cell % k_ * k_ + cell / k_);
      const double common = means[upper] + 0.5 - margin * std::sqrt(variances[upper]);
      overlaps[cell].bundles = static_cast<std::uint32_t>(std::max(common, 0.0) / rows);
      saved += overlaps[cell].bundles * (rows - kOverhead);
    }
    if (saved > best) best = saved, bundle_rows_ = rows, overlaps_ = overlaps;
  }
}

void Pairing::match(const Dealt& dealt, const Bytes* labels) {
  order_.resize(dealt.count);
  std::iota(order_.begin(), order_.end(), 0);
  recipes_.clear(), paired_ = 0;
  if (bundles_ == 0) return;
  const auto list = [&](std::size_t place) { return dealt.positions + order_[place] * dealt.stride; };
  // The pairs gather at the front of the order, and those that found no partner at the back.
  for (std::size_t at = 0, end = dealt.count; at + 1 < end;) {
    const auto* const own = reinterpret_cast<const std::uint8_t*>(labels + order_[at] * blocks_for(design_));
    const std::size_t last = std::min(end, at + 1 + kTries);
    std::size_t other = at + 1;
    while (other < last && !suits(own, list(other))) ++other;
    if (other == last) {
      std::swap(order_[at], order_[--end]);
      continue;
    }
    std::swap(order_[at + 1], order_[other]);
    write_recipe(own, list(at), list(at + 1));
    at += 2, ++paired_;
  }
}

bool Pairing::suits(const std::uint8_t* first_labels, const std::uint32_t* second) const {
  for (std::size_t j = 0; j < k_; second += listed_[j++]) {
    std::uint32_t common[kMostGroups] = {};
    for (const std::uint32_t row : std::span(second, listed_[j])) ++common[first_labels[row]];
    for (std::size_t i = 0; i < k_; ++i) {
      if (common[i] < overlap(i, j).bundles * bundle_rows_) return false;
    }
  }
  return true;
}

// Which way a row goes is random, so these loops choose without branching, and may write one place too far.
void Pairing::write_recipe(const std::uint8_t* first_labels, const std::uint32_t* first, const std::uint32_t* second) {
  const std::size_t start = recipes_.size(), length = std::reduce(lengths_.begin(), lengths_.end());
  const std::size_t spare = bundles_ * bundle_rows_ + 2 * length;
  recipes_.resize(start + spare + 1);
  std::uint32_t* const recipe = recipes_.data() + start;
  std::ranges::fill(is_bundled_, 0);
  const std::uint32_t* members = second;
  for (std::size_t j = 0; j < k_; members += listed_[j++]) {
    std::size_t next[kMostGroups], end[kMostGroups];
    for (std::size_t i = 0; i < k_; ++i) {
      next[i] = overlap(i, j).first_bundle * bundle_rows_, end[i] = next[i] + overlap(i, j).bundles * bundle_rows_;
    }
    for (const std::uint32_t row : std::span(members, listed_[j])) {
      const std::size_t group = first_labels[row], place = next[group]++;
      const bool is_bundled = place < end[group];
      recipe[spare - (spare - place) * is_bundled] = row, is_bundled_[row] = is_bundled;
    }
  }
  std::uint32_t* out = recipe + bundles_ * bundle_rows_;
  for (const bool is_first : {true, false}) {
    members = is_first ? first : second;
    for (std::size_t i = 0; i < k_; members += listed_[i++]) {
      for (const std::uint32_t row : std::span(members, listed_[i])) *out = row, out += !is_bundled_[row];
      for (std::size_t j = 0; j < k_; ++j) {
        const Overlap& shared = is_first ? overlap(i, j) : overlap(j, i);
        std::iota(out, out + shared.bundles, design_.size() + shared.first_bundle), out += shared.bundles;
      }
    }
  }
  recipes_.pop_back();
}

}  // namespace oneway::permutation
