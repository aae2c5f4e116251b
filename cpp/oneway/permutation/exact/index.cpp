#include "oneway/permutation/exact/index.hpp"

#include <limits>
#include <numeric>

#include "oneway/isa.hpp"

namespace oneway::permutation {
namespace {

struct Keyed {
  double key;
  std::uint32_t entry;
};

// Orders the entries so that each aligned run of kFan, of kFan^2 and so on lies close together.
void cluster(std::span<Keyed> run, const std::vector<double>& points, std::size_t dimensions, Worker& worker) {
  if (run.size() <= kFan) return;
  if (run.size() > 1024) worker.checkpoint();
  std::size_t widest = 0;
  double width = 0;
  for (std::size_t axis = 0; dimensions > 1 && axis < dimensions; ++axis) {
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (std::size_t at = 0; at < run.size(); at += 1 + run.size() / 32) {
      const double x = points[run[at].entry * dimensions + axis];
      low = std::min(low, x), high = std::max(high, x);
    }
    if (high - low > width) width = high - low, widest = axis;
  }
  if (dimensions > 1) {
    for (Keyed& item : run) item.key = points[item.entry * dimensions + widest];
  }
  const std::size_t half = std::bit_floor(run.size() - 1);
  // Entries break ties so that the order, and with it the rounding of huge counts, is the same in every library.
  std::nth_element(run.begin(), run.begin() + static_cast<std::ptrdiff_t>(half), run.end(),
                   [](Keyed a, Keyed b) { return a.key < b.key || (a.key == b.key && a.entry < b.entry); });
  cluster(run.first(half), points, dimensions, worker);
  cluster(run.subspan(half), points, dimensions, worker);
}

std::size_t slot(std::size_t box, std::size_t axis, std::size_t dimensions) {
  return (box / kFan * dimensions + axis) * kFan + box % kFan;
}

}  // namespace

Space::Space(const Problem& problem) : judge(problem.judge) {
  double earlier = 0;
  for (Code group = 0; group < std::ssize(problem.design.sizes); ++group) {
    const auto size = static_cast<double>(problem.design.sizes[group]);
    if (size == 0) continue;
    const double length = std::sqrt(size * earlier / (size + earlier));
    if (earlier > 0) axes_.push_back({length / size, length / earlier});
    groups_.push_back(group), sizes.push_back(size), earlier += size;
  }
  dimensions = judge.needs_squares() ? 2 * sizes.size() : axes_.size();
  band = {judge.surely_below(), judge.surely_above()};
  if (judge.needs_squares()) return;

  // No term of a coordinate exceeds the root of the scores' sum of squares.
  const auto& scores = problem.scores.values;
  const auto total = static_cast<double>(std::accumulate(scores.begin(), scores.end(), std::int64_t{0}));
  const double constant = total * total / earlier, longest = std::sqrt(judge.total_squares() + constant);
  band = band_for(problem,
                  16 * std::numeric_limits<double>::epsilon() * longest * std::sqrt(static_cast<double>(dimensions)));
  band.low -= constant, band.high -= constant;
  for (const std::int64_t size : problem.design.sizes) {
    inverse_sizes.push_back(size ? 1 / static_cast<double>(size) : 0);
    shares.push_back(total * static_cast<double>(size) / earlier);
  }
}

void Space::locate(const Totals& totals, double* point) const {
  if (judge.needs_squares()) {
    for (const Code group : groups_) {
      *point++ = static_cast<double>(totals.sums[group]);
      *point++ = static_cast<double>(totals.squares[group]);
    }
    return;
  }
  std::int64_t earlier = 0;
  for (std::size_t axis = 0; axis < dimensions; ++axis) {
    earlier += totals.sums[groups_[axis]];
    const auto own = static_cast<double>(totals.sums[groups_[axis + 1]]);
    point[axis] = own * axes_[axis].own - static_cast<double>(earlier) * axes_[axis].earlier;
  }
}

Index::Level::Level(std::size_t size, std::size_t dimensions, bool has_extent)
    : size(size), rough((size + kFan - 1) / kFan * kFan), wrapped(rough.size()) {
  low.resize(rough.size() * dimensions);
  if (has_extent) high.resize(low.size());
}

BoxLevel Index::Level::view() const {
  return {low.data(), high.empty() ? low.data() : high.data(), rough.data(), wrapped.data(), size};
}

Index::Index(const Table& table, const Space& space, Worker& worker)
    : table_(&table), space_(&space), extents_(space.shares.size()) {
  const std::size_t dimensions = space.dimensions;
  std::vector<double> points(table.size() * dimensions);
  std::vector<Keyed> order(table.size());
  Totals totals = space.judge.no_totals();
  for (std::uint32_t entry = 0; entry < table.size(); ++entry) {
    if (entry % 4096 == 4095) worker.checkpoint();
    totals.clear();
    table.add_to(totals, entry);
    space.locate(totals, &points[entry * dimensions]);
    order[entry] = {points[entry * dimensions], entry};
    scale_ = std::max(scale_, table.ways[entry].shift() - 900);
    all_ways_ += table.ways[entry];
    for (std::size_t j = 0; j < extents_.size(); ++j) {
      const double sum = static_cast<double>(totals.sums[j]) - space.shares[j];
      extents_[j] = {std::min(extents_[j].low, sum), std::max(extents_[j].high, sum)};
    }
  }
  if (!space.judge.needs_squares()) cluster(order, points, dimensions, worker);

  Level& leaves = levels_.emplace_back(table.size(), dimensions, false);
  entries_.resize(table.size());
  for (std::size_t leaf = 0; leaf < table.size(); ++leaf) {
    if (leaf % 4096 == 4095) worker.checkpoint();
    const std::size_t entry = entries_[leaf] = order[leaf].entry;
    for (std::size_t axis = 0; axis < dimensions; ++axis)
      leaves.low[slot(leaf, axis, dimensions)] = points[entry * dimensions + axis];
    const Count ways = table.ways[entry];
    const auto bits = static_cast<double>(leaves.wrapped[leaf] = ways.bits());
    leaves.rough[leaf] = ways.shift() == scale_ ? bits : std::ldexp(bits, ways.shift() - scale_);
  }
  while (!space.judge.needs_squares() && levels_.back().size > kFan) add_level();
  for (const Level& level : levels_) views_.push_back(level.view());
}

void Index::add_level() {
  const BoxLevel below = levels_.back().view();
  const std::size_t dimensions = space_->dimensions;
  Level level((below.size + kFan - 1) / kFan, dimensions, true);
  for (std::size_t box = 0; box < level.size; ++box) {
    const std::size_t first = box * kFan, children = std::min(kFan, below.size - first);
    for (std::size_t axis = 0; axis < dimensions; ++axis) {
      const std::size_t from = slot(first, axis, dimensions), to = slot(box, axis, dimensions);
      level.low[to] = *std::min_element(below.low + from, below.low + from + children);
      level.high[to] = *std::max_element(below.high + from, below.high + from + children);
    }
    level.rough[box] = std::accumulate(below.rough + first, below.rough + first + kFan, 0.0);
    level.wrapped[box] = std::accumulate(below.wrapped + first, below.wrapped + first + kFan, std::uint64_t{0});
  }
  levels_.push_back(std::move(level));
}

Count Index::count(const Totals& totals, const double* point) const {
  Count doubtful;
  auto judge = [&](std::size_t leaf) {
    thread_local Totals whole(0, false);
    whole = totals;
    table_->add_to(whole, entries_[leaf]);
    if (space_->judge.reaches(whole)) doubtful += table_->ways[entries_[leaf]];
  };
  const Search search{views_.data(), views_.size(), space_->dimensions, point, space_->band, doubt_of(judge)};
  const Weight clear = dispatch([&]<Isa isa> {
    return space_->judge.needs_squares() ? weigh_welch<isa>(search, space_->sizes.data()) : weigh_distant<isa>(search);
  });
  const bool fits = (scale_ ? std::ldexp(clear.rough, scale_) : clear.rough) < 0x1.8p63;
  return doubtful + (fits ? Count(clear.wrapped) : Count::of(clear.rough, scale_));
}

}  // namespace oneway::permutation
