#include "oneway/permutation/splitting/chains.hpp"

#include <algorithm>

#include "oneway/isa.hpp"

namespace oneway::permutation {

Chains::Chains(const Terrain& terrain, Stream& stream)
    : terrain_(terrain),
      labels_(terrain.design.size() * kChains),
      totals_((terrain.squares.empty() ? 1 : 2) * terrain.design.groups() * kChains),
      scratch_(3 * terrain.design.groups() * kLogicalBytes / sizeof(double)) {
  const Design& design = terrain.design;
  for (std::size_t j = 0; j < design.groups(); ++j) {
    if (design.sizes[j] > 0) filled_.push_back(static_cast<Code>(j));
  }
  std::vector<Code> arrangement = design.labels;
  for (std::size_t chain = 0; chain < kChains; ++chain) {
    for (const Stratum& stratum : design.strata) {
      shuffle({&arrangement[stratum.begin], stratum.size()}, stream);
    }
    restore(chain, arrangement.data());
  }
}

ChainLanes Chains::lanes() {
  const Terrain& t = terrain_;
  return {.values = t.values.data(),
          .squares = t.squares.empty() ? nullptr : t.squares.data(),
          .factors = t.factors.data(),
          .groups = t.factors.size(),
          .filled_groups = t.filled_groups,
          .labels = labels_.data(),
          .totals = totals_.data(),
          .scratch = scratch_.data()};
}

void Chains::swap(std::span<const Swap> swaps, double level, std::uint8_t* taken) {
  dispatch([&]<Isa isa> { swap_above<isa>(lanes(), swaps.data(), swaps.size(), level, taken); });
}

std::array<double, kChains> Chains::heights() {
  std::array<double, kChains> heights;
  dispatch([&]<Isa isa> { chain_heights<isa>(lanes(), heights.data()); });
  return heights;
}

void Chains::reverse_groups(double level, Stream& stream) {
  const std::size_t length = 2 + stream.below(1 + stream.below(filled_.size() - 1));
  const std::size_t first = stream.below(filled_.size() - length + 1), last = first + length - 1;
  std::array<std::vector<int>, kChains> sides;
  for (std::size_t chain = 0; chain < kChains; ++chain) {
    sides[chain] = sides_of(chain, first, last);
    reverse(chain, sides[chain]);
  }
  const auto reached = heights();
  for (std::size_t chain = 0; chain < kChains; ++chain) {
    // If the run now holds other groups, the same move would not lead back.
    if (reached[chain] <= level || sides_of(chain, first, last) != sides[chain]) reverse(chain, sides[chain]);
  }
}

std::vector<int> Chains::sides_of(std::size_t chain, std::size_t first, std::size_t last) {
  const auto key = [&](Code j) {
    return std::pair(totals_[j * kChains + chain] * terrain_.factors[j].inverse_size, j);
  };
  std::sort(filled_.begin(), filled_.end(), [&](Code a, Code b) { return key(a) < key(b); });
  std::vector<int> sides(terrain_.design.groups());
  for (std::size_t rank = 0; rank < filled_.size(); ++rank) sides[filled_[rank]] = (rank > last) - (rank < first);
  return sides;
}

void Chains::reverse(std::size_t chain, const std::vector<int>& sides) {
  for (const Stratum& stratum : terrain_.design.strata) {
    std::size_t begin = stratum.begin, end = stratum.end;
    for (const Cell& cell : stratum.cells) {
      if (sides[cell.group] < 0) begin += cell.size();
      if (sides[cell.group] > 0) end -= cell.size();
    }
    for (; begin + 1 < end; ++begin, --end) {
      Code &low = labels_[begin * kChains + chain], &high = labels_[(end - 1) * kChains + chain];
      const double gain = terrain_.values[end - 1] - terrain_.values[begin];
      const double square_gain = square_at(end - 1) - square_at(begin);
      add(chain, low, gain, square_gain), add(chain, high, -gain, -square_gain);
      std::swap(low, high);
    }
  }
}

void Chains::add(std::size_t chain, Code group, double value, double square) {
  totals_[group * kChains + chain] += value;
  if (!terrain_.squares.empty()) totals_[(terrain_.design.groups() + group) * kChains + chain] += square;
}

Totals Chains::exact_totals(std::size_t chain) const {
  Totals totals = terrain_.judge.no_totals();
  for (std::size_t at = 0; at < terrain_.scores.size(); ++at)
    totals.add(labels_[at * kChains + chain], terrain_.scores[at]);
  return totals;
}

void Chains::save(std::size_t chain, Code* arrangement) const {
  for (std::size_t at = 0; at < terrain_.scores.size(); ++at) arrangement[at] = labels_[at * kChains + chain];
}

void Chains::restore(std::size_t chain, const Code* arrangement) {
  for (std::size_t at = chain; at < totals_.size(); at += kChains) totals_[at] = 0;
  for (std::size_t at = 0; at < terrain_.scores.size(); ++at) {
    labels_[at * kChains + chain] = arrangement[at];
    add(chain, arrangement[at], terrain_.values[at], square_at(at));
  }
}

void shuffle(std::span<Code> labels, Stream& stream) {
  for (std::size_t i = 1; i < labels.size(); ++i) std::swap(labels[i], labels[stream.below(i + 1)]);
}

}  // namespace oneway::permutation
