#include "oneway/permutation/splitting/chains.hpp"

#include <algorithm>

#include "oneway/isa.hpp"

namespace oneway::permutation {

constexpr std::size_t kSwapsBetweenChecks = 256;

Chains::Chains(const Terrain& terrain, Stream& stream, Worker& worker)
    : terrain_(&terrain),
      worker_(&worker),
      labels_(terrain.design.size() * kChains),
      totals_((terrain.squares.empty() ? 1 : 2) * terrain.design.groups() * kChains),
      scratch_(3 * terrain.design.groups() * kLogicalBytes / sizeof(double)),
      members_(terrain.design.size()) {
  const Design& design = terrain.design;
  for (std::size_t j = 0; j < design.groups(); ++j) {
    if (design.sizes[j] > 0) filled_.emplace_back(0, static_cast<Code>(j));
  }
  std::vector<Code> arrangement = design.labels;
  for (std::size_t chain = 0; chain < kChains; ++chain) {
    worker.checkpoint();
    for (const Stratum& stratum : design.strata) {
      shuffle({&arrangement[stratum.begin], stratum.size()}, stream);
    }
    for (std::size_t at = 0; at < design.size(); ++at) {
      label(at, chain) = arrangement[at];
      add(chain, arrangement[at], terrain.values[at], square_at(at));
    }
  }
}

ChainLanes Chains::lanes() {
  const Terrain& t = *terrain_;
  return {.values = t.values.data(),
          .squares = t.squares.empty() ? nullptr : t.squares.data(),
          .factors = t.factors.data(),
          .groups = t.factors.size(),
          .filled_groups = static_cast<double>(t.filled_groups),
          .labels = labels_.data(),
          .totals = totals_.data(),
          .scratch = scratch_.data()};
}

void Chains::swap(std::span<const Swap> swaps, double level, std::uint8_t* taken) {
  for (std::size_t done = 0; done < swaps.size(); done += kSwapsBetweenChecks) {
    worker_->checkpoint();
    const std::size_t count = std::min(swaps.size() - done, kSwapsBetweenChecks);
    dispatch([&]<Isa isa> { swap_above<isa>(lanes(), &swaps[done], count, level, taken + done); });
  }
}

Heights Chains::heights() {
  Heights heights;
  dispatch([&]<Isa isa> { chain_heights<isa>(lanes(), heights.data()); });
  return heights;
}

void Chains::reverse_groups(double level, Stream& stream) {
  const std::size_t length = 2 + stream.below(1 + stream.below(filled_.size() - 1));
  const std::size_t first = stream.below(filled_.size() - length + 1), groups = terrain_->design.groups();
  const Lanes<double> totals = totals_;
  std::vector<std::uint8_t> runs(kChains * groups), run_after(groups);
  for (std::size_t chain = 0; chain < kChains; ++chain) {
    mark_run(chain, first, length, &runs[chain * groups]);
    for_each_mirrored_pair(chain, &runs[chain * groups], [&](std::size_t low, std::size_t high) {
      const double gain = terrain_->values[high] - terrain_->values[low],
                   square_gain = square_at(high) - square_at(low);
      add(chain, label(low, chain), gain, square_gain), add(chain, label(high, chain), -gain, -square_gain);
    });
  }
  const auto reached = heights();
  for (std::size_t chain = 0; chain < kChains; ++chain) {
    if (reached[chain] > level) mark_run(chain, first, length, run_after.data());
    // If the run now holds other groups, the same move would not lead back.
    if (reached[chain] > level && std::equal(run_after.begin(), run_after.end(), &runs[chain * groups])) {
      for_each_mirrored_pair(chain, run_after.data(), [&](std::size_t low, std::size_t high) {
        std::swap(label(low, chain), label(high, chain));
      });
    } else {
      for (std::size_t at = chain; at < totals.size(); at += kChains) totals_[at] = totals[at];
    }
  }
}

void Chains::mark_run(std::size_t chain, std::size_t first, std::size_t length, std::uint8_t* in_run) {
  for (auto& [mean, group] : filled_) mean = totals_[group * kChains + chain] * terrain_->factors[group].inverse_size;
  std::sort(filled_.begin(), filled_.end());
  for (std::size_t rank = 0; rank < filled_.size(); ++rank) {
    in_run[filled_[rank].second] = rank >= first && rank < first + length;
  }
}

template <class Visit>
void Chains::for_each_mirrored_pair(std::size_t chain, const std::uint8_t* in_run, Visit&& visit) {
  if (members_.size() > kSwapsBetweenChecks) worker_->checkpoint();
  for (const Stratum& stratum : terrain_->design.strata) {
    std::size_t count = 0;
    for (std::size_t at = stratum.begin; at < stratum.end; ++at) {
      members_[count] = static_cast<std::uint32_t>(at);
      count += in_run[label(at, chain)];
    }
    for (std::size_t i = 0; i < count / 2; ++i) visit(members_[i], members_[count - 1 - i]);
  }
}

void Chains::add(std::size_t chain, Code group, double value, double square) {
  totals_[group * kChains + chain] += value;
  if (!terrain_->squares.empty()) totals_[(terrain_->design.groups() + group) * kChains + chain] += square;
}

Totals Chains::exact_totals(std::size_t chain) {
  worker_->checkpoint();
  Totals totals = terrain_->judge.no_totals();
  for (std::size_t at = 0; at < terrain_->scores.size(); ++at) totals.add(label(at, chain), terrain_->scores[at]);
  return totals;
}

void Chains::copy(const Chains& source, std::span<const Copy> copies) {
  const auto copy_rows = [&](const auto& from, auto& to) {
    for (std::size_t row = 0; !copies.empty() && row < from.size(); row += kChains) {
      for (const Copy copy : copies) to[row + copy.to] = from[row + copy.from];
    }
  };
  copy_rows(source.labels_, labels_);
  copy_rows(source.totals_, totals_);
}

void shuffle(std::span<Code> labels, Stream& stream) {
  for (std::size_t i = 1; i < labels.size(); ++i) std::swap(labels[i], labels[stream.below(i + 1)]);
}

}  // namespace oneway::permutation
