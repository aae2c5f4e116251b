#include "oneway/permutation/many/arrangements.hpp"

#include <numeric>
#include <stdexcept>

#include "oneway/permutation/many/short_tiles.hpp"

namespace oneway::permutation {
namespace {

std::vector<std::uint32_t> places_left(const Design& design) {
  if (design.size() > UINT32_MAX >> kRowShift) throw std::length_error("many responses take under 2^28 rows");
  std::vector<std::uint32_t> places;
  for (const Stratum& stratum : design.strata) {
    for (std::size_t left = stratum.size(); left > 1; --left) places.push_back(static_cast<std::uint32_t>(left));
  }
  return places;
}

}  // namespace

Arrangements::Arrangements(const Design& design, std::optional<Key> key, Forms forms, Worker& worker)
    : design_(design),
      key_(key),
      worker_(worker),
      rest_(std::ranges::max_element(design.sizes) - design.sizes.begin()),
      cycle_(IndexStream::cycle_of(places_left(design))),
      indices_(cycle_),
      listed_slots_(design.size() - design.sizes[rest_]),
      order_(design.size()),
      by_group_(capacity(design) * listed_slots_.size()),
      by_slot_(forms.slots ? capacity(design) * design.size() : 0),
      labels_(forms.short_tiles ? capacity(design) * blocks_for(design) : 0),
      pairing_(design, rest_, forms.short_tiles) {
  if (!key) enumeration_.emplace(design);
  std::uint32_t start = 0;
  for (std::size_t j = 0; j < design.groups(); ++j) {
    group_starts_.push_back(start);
    if (j != rest_) start += static_cast<std::uint32_t>(design.sizes[j]);
  }
  std::vector<std::uint32_t> next = group_starts_;
  for (std::uint32_t slot = 0; slot < design.size(); ++slot) {
    if (design.labels[slot] != Code(rest_)) listed_slots_[next[design.labels[slot]]++] = slot;
  }
}

std::size_t Arrangements::capacity(const Design& design) {
  return std::clamp<std::size_t>((1 << 17) / design.size(), 1, kMostArrangements);
}

void Arrangements::start(Share share, std::uint64_t block) {
  if (enumeration_) return enumeration_->seek(share.first_draw(block));
  indices_.start(*key_, block);
  std::iota(order_.begin(), order_.end(), 0);
}

void Arrangements::deal(std::size_t count) {
  count_ = count, in_full_.clear();
  for (std::size_t number = 0; number < count; ++number) {
    std::uint32_t* const members = by_group_.data() + number * listed_slots_.size();
    enumeration_ ? list_next(members) : list_shuffled(number, members);
    if (!labels_.empty()) label(number, members);
  }
  pairing_.match(by_group(), labels());
}

Dealt Arrangements::in_full() {
  const std::size_t n = design_.size(), listed = listed_slots_.size(), before = group_starts_[rest_];
  for (std::vector<std::uint8_t> is_listed; in_full_.size() < count_ * n;) {
    const auto members = std::span(by_group_).subspan(in_full_.size() / n * listed, listed);
    is_listed.assign(n, false);
    for (const std::uint32_t at : members) is_listed[at] = true;
    in_full_.insert(in_full_.end(), members.begin(), members.begin() + before);
    for (std::uint32_t at = 0; at < n; ++at) {
      if (!is_listed[at]) in_full_.push_back(at);
    }
    in_full_.insert(in_full_.end(), members.begin() + before, members.end());
  }
  return {in_full_.data(), count_, n, design_.sizes.data(), design_.groups(), design_.groups()};
}

void Arrangements::list_next(std::uint32_t* members) {
  next_ = group_starts_;
  const std::span<const Code> labels = enumeration_->labels();
  for (std::uint32_t at = 0; at < labels.size(); ++at) {
    if (labels[at] != Code(rest_)) members[next_[labels[at]]++] = at;
  }
  enumeration_->next();
}

void Arrangements::list_shuffled(std::size_t number, std::uint32_t* members) {
  for (const Stratum& stratum : design_.strata) {
    indices_.shuffle(order_.data() + stratum.begin, stratum.size() - 1, worker_, [](auto...) {});
  }
  for (std::size_t i = 0; i < listed_slots_.size(); ++i) members[i] = order_[listed_slots_[i]];
  if (!by_slot_.empty()) std::ranges::copy(order_, by_slot_.begin() + number * order_.size());
}

void Arrangements::label(std::size_t number, const std::uint32_t* members) {
  const std::size_t blocks = blocks_for(design_);
  auto* const labels = reinterpret_cast<std::uint8_t*>(&labels_[number * blocks]);
  std::fill_n(labels, blocks * sizeof(Bytes), static_cast<std::uint8_t>(rest_));
  for (std::size_t j = 0; j < design_.groups(); ++j) {
    if (j == rest_) continue;
    for (const std::uint32_t at : std::span(members + group_starts_[j], design_.sizes[j])) labels[at] = std::uint8_t(j);
  }
}

}  // namespace oneway::permutation
