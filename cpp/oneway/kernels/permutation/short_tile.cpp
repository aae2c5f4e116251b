#include "oneway/kernels/permutation/short_tile.hpp"

#include "oneway/kernels/fixed_point.hpp"
#include "oneway/kernels/permutation/rows.hpp"

namespace oneway::permutation {
namespace {

constexpr std::size_t kVectors = kTileWidth / kLanes<std::int16_t>;
constexpr Strip kWhole{0};

using Grades = I16[kVectors];

template <class Visit>
[[gnu::always_inline]] inline void for_each_vector(Visit visit) {
#pragma GCC unroll 8
  for (std::size_t v = 0; v < kVectors; ++v) visit(v);
}

// A bit for each lane in which test(vector) holds.
template <class Test>
[[gnu::always_inline]] inline std::uint64_t lanes_where(Test test) {
  std::uint64_t bits = 0;
#pragma GCC unroll 4
  for (std::size_t v = 0; v < kVectors; v += 2) bits |= lane_bits(test(v), test(v + 1)) << v * kLanes<std::int16_t>;
  return bits;
}

// The lists of an arrangement's groups, but for the largest.
struct Lists {
  const Row* rows;
  const std::uint32_t* members;
  const std::int64_t* lengths;
};

// Returns the end of the bundles' lists. Their length is a constant, since a loop on so few rows would undo the gain.
template <std::size_t kRows>
const std::uint32_t* sum_bundles(const Row* rows, const std::uint32_t* members, std::size_t count, Row* out) {
  for (Strip strip{0}; strip.first < kTileWidth; strip.first += kStrip) {
    RowReader reader(rows, members, strip);
    for (std::size_t bundle = 0; bundle < count; ++bundle) {
      Run run = {};
      if (kRows >= 8) reader.add_eight(run);
      if (kRows >= 16) reader.add_eight(run);
      reader.add_few(run, kRows);
#pragma GCC unroll 4
      for (std::size_t v = 0; v < kAtOnce; ++v) strip.put(out[bundle], v, run[v]);
    }
  }
  return members + count * kRows;
}

template <std::size_t kRows = kMostBundleRows>
auto* bundler_for(std::size_t rows) {
  if constexpr (kRows == 1)
    return &sum_bundles<1>;
  else
    return rows == kRows ? &sum_bundles<kRows> : bundler_for<kRows - 1>(rows);
}

// Stores each group's sums too, and moves the lists on to their end.
[[gnu::always_inline]] inline void find_grades(const ShortTile& tile, const Dealt& dealt, const ShortGroup* groups,
                                               Lists& lists, Row* sums, Grades& grades) {
  const std::uint32_t* const members = lists.members;
#pragma GCC unroll 2
  for (std::size_t first = 0; first < kTileWidth; first += kStrip) {
    const Strip strip{first};
    I16* const own = grades + first / kLanes<std::int16_t>;
    const auto take = [&](std::size_t j, const Run& run) {
      const auto weight = I16(splat(groups[j].weight));
#pragma GCC unroll 4
      for (std::size_t v = 0; v < kAtOnce; ++v) {
        strip.put(sums[j], v, run[v]);
        own[v] = saturated_sum(own[v], mul_fraction(I16(run[v]), mul_fraction(I16(run[v]), weight)));
      }
    };
    Run rest;
#pragma GCC unroll 4
    for (std::size_t v = 0; v < kAtOnce; ++v) rest[v] = U16(strip(tile.total, v)), own[v] = settled(I16{});
    RowReader reader(lists.rows, members, strip);
    for (std::size_t j = 0; j < dealt.groups; ++j) {
      if (j == dealt.rest) continue;
      Run run = {};
      reader.add_rows(run, lists.lengths[j]);
#pragma GCC unroll 4
      for (std::size_t v = 0; v < kAtOnce; ++v) rest[v] -= run[v];
      take(j, run);
    }
    take(dealt.rest, rest);
    lists.members = reader.next();
  }
}

// One lane under one arrangement, whose group sums are the `kept`-th.
struct Place {
  std::uint16_t number;
  std::uint8_t kept, lane;
};

// The second screen, for the arrangements of one call.
struct Magnifier {
  const ShortTile& tile;
  const Dealt& dealt;
  const ShortBatch& batch;

  // The sum of S^2/n, once the sums of the lane's remainders have corrected those of its levels.
  [[gnu::always_inline]] double strength(Place place) const {
    const auto* const remainders = reinterpret_cast<const std::uint8_t*>(tile.remainders + place.lane * tile.blocks);
    const auto* const labels = reinterpret_cast<const std::uint8_t*>(batch.labels + place.number * tile.blocks);
    const auto* const sums = reinterpret_cast<const std::int16_t*>(batch.sums + place.kept * dealt.groups) + place.lane;
    double found = 0;
    const auto take = [&](std::size_t j, std::int64_t twice_remainder) {
      const double sum = sums[j * kTileWidth] + static_cast<double>(twice_remainder) * (0.5 / kRemainderSteps);
      found += sum * sum * batch.groups[j].inverse;
    };
    const std::int64_t total = tile.fine[place.lane].total;
    std::int64_t rest = 2 * (total - kNoRemainder * tile.size);
    for (std::size_t j = 0; j < dealt.groups; ++j) {
      if (j == dealt.rest) continue;
      // A member's byte r lies 255 - r from the comparison's, and any other's r.
      const U8 group = splat(static_cast<std::uint8_t>(j));
      U64 parts{};
      for (std::size_t block = 0; block < tile.blocks * sizeof(Bytes); block += sizeof(Bytes)) {
#pragma GCC unroll 4
        for (std::size_t at = 0; at < sizeof(Bytes); at += kBytes) {
          parts += byte_distances(U8(load(labels + block + at) == group), load(remainders + block + at));
        }
      }
      const std::int64_t twice =
          total + (UINT8_MAX - 2 * kNoRemainder) * dealt.sizes[j] - std::int64_t(lane_sum(parts));
      take(j, twice), rest -= twice;
    }
    take(dealt.rest, rest);
    return found;
  }

  [[gnu::noinline]] Event<float>* settle(const Place* places, std::size_t count, Lanes<std::int32_t>* hits,
                                         Event<float>* event) const {
    *batch.second_screens += count;
    for (const Place* place = places; place != places + count; ++place) {
      const double found = strength(*place);
      const Cutoffs cutoffs = tile.fine[place->lane].cutoffs;
      const bool is_hit = found > cutoffs.hit, is_miss = found < cutoffs.miss;
      hits[place->lane / kBatch].lane[place->lane % kBatch] += is_hit;
      *event = {place->number, place->lane, true, false, 0, 0};
      event += !is_hit & !is_miss;
    }
    return event;
  }

  // A lane matters only if it may beat those before it.
  [[gnu::noinline]] Event<float>* list_high(Place place, std::uint64_t lanes, const Row& heights,
                                            Event<float>* event) const {
    for (double record = 0; lanes; lanes &= lanes - 1) {
      place.lane = static_cast<std::uint8_t>(__builtin_ctzll(lanes));
      if (heights.batch[place.lane / kBatch].lane[place.lane % kBatch] < record) continue;
      const FineLane& fine = tile.fine[place.lane];
      const double root = __builtin_sqrt(strength(place)), error = fine.error + root * 0x1p-23;
      const double least = max(root - error, 0.0), low = least * least, high = (root + error) * (root + error);
      *event++ = {place.number, place.lane, false, true, static_cast<float>(low), static_cast<float>(high)};
      record = max(record, min<double>((low - fine.base) * fine.rise - tile.lift, tile.ceiling));
    }
    return event;
  }
};

// Lists `lanes` from places[count] on, and returns the new count. Up to two take no branch.
inline std::size_t list_doubts(Place place, std::uint64_t lanes, Place* places, std::size_t count) {
  const auto list_one = [&] {
    place.lane = static_cast<std::uint8_t>(__builtin_ctzll(lanes | 1ull << 63));
    places[count] = place, count += lanes != 0, lanes &= lanes - 1;
  };
  list_one(), list_one();
  while (lanes) list_one();
  return count;
}

}  // namespace

template <>
std::size_t screen_short_tile<kTarget>(const ShortTile& tile, const Dealt& dealt, const ShortBatch& batch,
                                       const float* bars, bool misses_matter, Lanes<std::int32_t>* hits,
                                       Event<float>* events) {
  const Magnifier magnifier{tile, dealt, batch};
  Doubled limits[kMostArrangements];
  for (std::size_t number = 0; number < dealt.count; ++number) {
    const float bar = min(bars[number] / (tile.bend * bars[number] + 1) * tile.stretch - tile.lift, tile.ceiling);
    limits[number] = static_cast<Doubled>(static_cast<std::int32_t>(max(bar, 0.0f))) * kDoubling;
  }
  for (std::size_t block = 0; block < kTileWidth * tile.blocks; ++block)
    __builtin_prefetch(tile.remainders + block, 0, 2);
  Event<float>* event = events;
  Row sure = {};
  Place doubts[kKept * kTileWidth + 1];
  std::size_t kept = 0, waiting = 0;
  const Pairs& pairs = batch.pairs;
  const auto bundler = bundler_for(pairs.bundle_rows);
  if (pairs.count) __builtin_memcpy(batch.rows, tile.rows, tile.size * sizeof(Row));
  Lists lists{batch.rows, pairs.recipes, pairs.lengths};
  for (std::size_t turn = 0; turn < dealt.count; ++turn) {
    const std::size_t number = pairs.order[turn];
    if (turn >= 2 * pairs.count) {
      lists = {pairs.count ? batch.rows : tile.rows, dealt.positions + number * dealt.stride, dealt.sizes};
    } else if (turn % 2 == 0) {
      lists.members = bundler(batch.rows, lists.members, pairs.bundles, batch.rows + tile.size);
    }
    Grades grades;
    find_grades(tile, dealt, batch.groups, lists, batch.sums + kept * dealt.groups, grades);
    const auto is_hit = [&](std::size_t v) { return grades[v] > kWhole(tile.hit, v); };
    const auto is_miss = [&](std::size_t v) { return grades[v] < kWhole(tile.miss, v); };
    const auto height = [&](std::size_t v) { return mul_fraction(grades[v], kWhole(tile.gain, v)); };
    const std::uint64_t doubtful = ~lanes_where([&](std::size_t v) { return is_hit(v) | is_miss(v); }) & tile.in_use;
    I16 highest = height(0);
    for_each_vector([&](std::size_t v) {
      highest = max(highest, height(v));
      kWhole.put(sure, v, U16(kWhole(sure, v) - is_hit(v)));
    });
    const Place place{static_cast<std::uint16_t>(number), static_cast<std::uint8_t>(kept), 0};
    if (const auto limit = I16(splat(limits[number])); lane_bits(highest >= limit)) [[unlikely]] {
      const std::uint64_t high = lanes_where([&](std::size_t v) { return height(v) >= limit; });
      Row heights;
      for_each_vector([&](std::size_t v) { kWhole.put(heights, v, U16(height(v))); });
      event =
          magnifier.list_high(place, high & tile.in_use & ~(misses_matter ? 0 : lanes_where(is_miss)), heights, event);
    }
    waiting = list_doubts(place, doubtful, doubts, waiting), kept += doubtful != 0;
    if (kept == kKept) event = magnifier.settle(doubts, waiting, hits, event), kept = waiting = 0;
  }
  event = magnifier.settle(doubts, waiting, hits, event);
  for (std::size_t lane = 0; lane < kTileWidth; ++lane) {
    hits[lane / kBatch].lane[lane % kBatch] += sure.batch[lane / kBatch].lane[lane % kBatch];
  }
  return event - events;
}

}  // namespace oneway::permutation
