#include "oneway/permutation/exact/enumeration.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace oneway::permutation {
namespace {

// a * b / c, which the caller knows to be whole.
std::uint64_t scaled(std::uint64_t a, std::uint64_t b, std::uint64_t c) {
  return static_cast<std::uint64_t>(static_cast<unsigned __int128>(a) * b / c);
}

}  // namespace

std::vector<Code> earlier_twins(const Design& design) {
  using Profile = std::vector<std::pair<std::size_t, std::size_t>>;
  std::vector<Profile> profiles(design.groups());
  for (const Stratum& stratum : design.strata) {
    for (const Cell& cell : stratum.cells) profiles[cell.group].emplace_back(stratum.begin, cell.size());
  }
  std::map<Profile, Code> latest;
  std::vector<Code> twins(design.groups(), -1);
  for (Code group = 0; group < std::ssize(twins); ++group) {
    if (profiles[group].empty()) continue;
    twins[group] = std::exchange(latest.try_emplace(std::move(profiles[group]), -1).first->second, group);
  }
  return twins;
}

Enumeration::Enumeration(const Design& design, std::vector<Code> twins)
    : design_(&design),
      twins_(std::move(twins)),
      labels_(design.labels),
      followers_(design.groups(), 1),
      placed_(design.sizes.begin(), design.sizes.end()),
      left_(design.groups()) {
  for (std::size_t group = twins_.size(); group-- > 0;) {
    if (twins_[group] >= 0) followers_[twins_[group]] += followers_[group];
  }
  for (auto stratum = design.strata.rbegin(); stratum != design.strata.rend(); ++stratum) {
    for (std::size_t at = stratum->end; at-- > stratum->begin;) {
      lift(at);
      const std::uint64_t places = stratum->end - at, share = weight(labels_[at]);
      const double rough = size_ * static_cast<double>(places) / static_cast<double>(share);
      size_ = rough < 0x1p53 ? static_cast<double>(scaled(static_cast<std::uint64_t>(size_), places, share)) : rough;
    }
    for (const Cell& cell : stratum->cells) left_[cell.group] = 0;
  }
  if (!design.strata.empty()) complete(0, 0);
}

std::uint64_t Enumeration::multiplicity() const {
  std::uint64_t product = 1;
  for (const std::uint64_t factor : followers_) {
    if (__builtin_mul_overflow(product, factor, &product)) return 0;
  }
  return product;
}

// Of the ways to go on from here, weight / (places left in the stratum) have this group next.
std::uint64_t Enumeration::weight(Code group) const { return left_[group] * (placed_[group] ? 1 : followers_[group]); }

void Enumeration::refill(const Stratum& stratum) {
  for (const Cell& cell : stratum.cells) left_[cell.group] = cell.size();
}

void Enumeration::place(std::size_t at, Code group) { labels_[at] = group, ++placed_[group], --left_[group]; }

void Enumeration::lift(std::size_t at) { --placed_[labels_[at]], ++left_[labels_[at]]; }

// Fills the positions from `at` in the earliest way.
void Enumeration::complete(std::size_t stratum, std::size_t at) {
  for (; stratum < design_->strata.size(); ++stratum) {
    const Stratum& here = design_->strata[stratum];
    if (at == here.begin) refill(here);
    for (const Cell& cell : here.cells) {
      const std::uint64_t count = std::exchange(left_[cell.group], 0);
      std::fill_n(labels_.data() + at, count, cell.group);
      placed_[cell.group] += count, at += count;
    }
  }
}

void Enumeration::seek(std::uint64_t index) {
  std::fill(placed_.begin(), placed_.end(), 0);
  auto ways = static_cast<std::uint64_t>(size_);
  for (const Stratum& stratum : design_->strata) {
    refill(stratum);
    for (std::size_t at = stratum.begin; at < stratum.end; ++at) {
      for (const Cell& cell : stratum.cells) {
        const std::uint64_t share = may_place(cell.group) ? scaled(ways, weight(cell.group), stratum.end - at) : 0;
        if (index < share) {
          place(at, cell.group), ways = share;
          break;
        }
        index -= share;
      }
    }
  }
}

void Enumeration::next() {
  for (std::size_t stratum = design_->strata.size(); stratum-- > 0;) {
    const Stratum& here = design_->strata[stratum];
    Code highest = -1;
    for (std::size_t at = here.end; at-- > here.begin;) {
      lift(at);
      if (labels_[at] >= highest) {
        highest = labels_[at];
        continue;
      }
      for (Code group = labels_[at] + 1; group <= highest; ++group) {
        if (left_[group] == 0 || !may_place(group)) continue;
        place(at, group);
        return complete(stratum, at + 1);
      }
    }
    for (const Cell& cell : here.cells) left_[cell.group] = 0;
  }
  if (!design_->strata.empty()) complete(0, 0);
}

}  // namespace oneway::permutation
