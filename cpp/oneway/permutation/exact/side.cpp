#include "oneway/permutation/exact/side.hpp"

#include <numeric>

#include "oneway/isa.hpp"
#include "oneway/permutation/exact/enumeration.hpp"

namespace oneway::permutation {

std::int64_t places_of(std::span<const Code> groups, const Design& design) {
  std::int64_t places = 0;
  for (const Code group : groups) places += design.sizes[group];
  return places;
}

double patterns_of(std::span<const Code> groups, const Design& design) {
  double patterns = 1, twins = 0;
  std::int64_t places = 0, previous = 0;
  for (const Code group : groups) {
    const std::int64_t size = design.sizes[group];
    twins = size == previous ? twins + 1 : 1;
    places += size, previous = size;
    patterns = patterns * choose(places, size) / twins;
  }
  return patterns;
}

Side::Side(std::vector<Code> chosen, const Design& design, bool by_opening, const Control& control)
    : groups(std::move(chosen)) {
  std::vector<Code> codes;
  for (const Code group : groups) {
    codes.resize(codes.size() + design.sizes[group], static_cast<Code>(inverse_sizes.size()));
    inverse_sizes.push_back(1 / static_cast<double>(design.sizes[group]));
  }
  const Design own({codes, groups.size()}, {});
  Enumeration pattern(own);
  symmetry = symmetry_of(earlier_twins(own));
  places = codes.size(), patterns = static_cast<std::size_t>(pattern.size());
  stride = (patterns + kPairPadding - 1) / kPairPadding * kPairPadding;

  const auto opening = [&] {
    const auto labels = pattern.labels();
    return by_opening ? std::find(labels.begin(), labels.end(), codes.back()) - labels.begin() : 0;
  };
  const auto for_each_pattern = [&](auto&& visit) {
    for_each_piece(patterns, 1 << 12, {1, control.poll}, [&](std::size_t begin, std::size_t end) {
      for (; begin < end; ++begin, pattern.next()) visit();
    });
  };
  open_by.resize(places + 1);
  for_each_pattern([&] { ++open_by[opening() + 1]; });
  std::partial_sum(open_by.begin(), open_by.end(), open_by.begin());
  std::vector<std::size_t> next = open_by;
  if (!by_opening) open_by[0] = patterns;

  members.resize((groups.size() - 1) * places * stride);
  for_each_pattern([&] {
    const std::size_t column = next[opening()]++, copies = column + 1 == patterns ? stride - column : 1;
    for (std::size_t place = 0; place < places; ++place) {
      const Code label = pattern.labels()[place];
      if (label != codes.back()) std::fill_n(&members[(label * places + place) * stride + column], copies, 1.0);
    }
  });
}

Hand::Hand(const Side& side)
    : positions(side.places + 1),
      used(side.patterns),
      side_(side),
      values_(side.places),
      summed_(side.places),
      sums_((side.groups.size() - 1) * side.stride),
      strengths_(side.stride),
      changes_(side.places) {}

Strengths Hand::strengths() {
  // One deal differs from the last in a few places.
  std::size_t changed = 0;
  for (std::size_t place = 0; place < values_.size(); ++place) {
    changes_[changed] = {place * side_.stride, values_[place] - summed_[place]};
    changed += values_[place] != summed_[place];
    summed_[place] = values_[place];
  }
  const Patterns patterns{side_.members.data(), side_.inverse_sizes.data(), side_.groups.size(), side_.places,
                          side_.stride};
  Strengths found = dispatch([&]<Isa isa> {
    return update_strengths<isa>(patterns, changes_.data(), changed, total_, sums_.data(), strengths_.data());
  });
  found.size = used;
  return found;
}

void Hand::add_to(Totals& totals, std::size_t pattern, const Scores& scores) const {
  for (std::size_t place = 0; place < side_.places; ++place) {
    std::size_t label = 0;
    while (label + 1 < side_.groups.size() && !side_.members[(label * side_.places + place) * side_.stride + pattern])
      ++label;
    totals.add(side_.groups[label], scores.values[positions[place]]);
  }
}

}  // namespace oneway::permutation
