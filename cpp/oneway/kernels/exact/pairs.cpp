#include "oneway/kernels/exact/pairs.hpp"

#include "oneway/kernels/vec.hpp"

namespace oneway {
namespace {

constexpr std::size_t kStep = kLanes<double>, kKeys = kLanes<std::int32_t>;
typedef std::int32_t HalfI32 __attribute__((vector_size(kBytes / 2)));

// Each item of `many` sets a bar for the items of `few`. Both become whole keys, which rise from 0 to a span where the
// lists overlap. One list has keys beyond an end of the span only if the other has none there.
struct Pairs {
  // Keys this far apart are in the right order, and their pair is clear of the band.
  std::int32_t near(std::int32_t span) const {
    return static_cast<std::int32_t>((band.high - band.low) * span / (to - from)) + 2;
  }

  void write_keys(std::int32_t span, std::int32_t* keys) const { write(few, from, span / (to - from), span, keys); }
  void write_bars(std::int32_t span, std::int32_t* bars) const {
    write(many, (band.low + band.high) / 2 - from, -span / (to - from), span, bars);
  }

  static void write(Strengths list, double origin, double scale, double span, std::int32_t* keys) {
    for (std::size_t i = 0; i < list.size; i += kStep) {
      const F64 key = min(max((load(list.values + i) - origin) * scale, splat(-span / 32)), splat(span + span / 32));
      const HalfI32 whole = __builtin_convertvector(key, HalfI32);
      __builtin_memcpy(keys + i, &whole, sizeof whole);
    }
  }

  // The hits of an item of `many` that the keys did not settle, or 0 if doubles do not either and it is handed back.
  [[gnu::noinline]] std::size_t recount(std::size_t item) const {
    I64 above{}, close{};
    std::size_t i = 0;
    for (; i + kStep <= few.size; i += kStep) {
      const F64 sum = load(few.values + i) + many.values[item];
      above -= I64(sum > band.high), close -= I64(sum >= band.low);
    }
    std::size_t least = 0, most = 0;
    for (; i < few.size; ++i) {
      const double sum = few.values[i] + many.values[item];
      least += sum > band.high, most += sum >= band.low;
    }
    for (std::size_t lane = 0; lane < kStep; ++lane) least += above[lane], most += close[lane];
    if (least == most) return least;
    doubt.call(doubt.context, item);
    return 0;
  }

  Strengths few, many;
  Band band;
  Doubt doubt;
  double from, to;
};

constexpr std::int32_t kShortSpan = 60000, kMostShortNear = 16;

inline void count_if_less(I16 a, I16 b, I16& count) {
  count = kTarget == Isa::avx512 ? (a < b ? count + 1 : count) : count - (a < b);
}

// For a short list: compares every key with every bar, in 16 bits.
std::uint64_t count_all_pairs(const Pairs& pairs, std::int32_t* bars, std::int32_t* keys) {
  constexpr std::size_t kVectors = 4;
  const std::size_t few = pairs.few.size, many = pairs.many.size;
  const std::int32_t near = pairs.near(kShortSpan);
  const auto packed = [](I32 low, I32 high) {
    return I32((U32(low - kShortSpan / 2) & 0xffff) | U32(high - kShortSpan / 2) << 16);
  };
  pairs.write_keys(kShortSpan, keys);
  pairs.write_bars(kShortSpan, bars);
  for (std::size_t i = 0; i < few; i += kKeys) store(keys + i, packed(load(keys + i), load(keys + i)));
  I32 lanes;
  for (std::size_t lane = 0; lane < kKeys; ++lane) lanes[lane] = static_cast<std::int32_t>(lane);

  std::uint64_t hits = 0;
  for (std::size_t first = 0; first < many; first += 2 * kVectors * kKeys) {
    I16 bar[kVectors], above[kVectors] = {};
    U16 gap[kVectors];  // Up to the nearest key. The bars are lowered so that this finds all near keys.
#pragma GCC unroll 4
    for (std::size_t v = 0; v < kVectors; ++v) {
      const std::int32_t* const own = bars + first + 2 * v * kKeys;
      bar[v] = I16(packed(load(own) - near, load(own + kKeys) - near)), gap[v] = ~U16{};
    }
    for (std::size_t i = 0; i < few; ++i) {
      const auto key = I16(splat(keys[i]));
#pragma GCC unroll 4
      for (std::size_t v = 0; v < kVectors; ++v) {
        count_if_less(bar[v], key, above[v]);
        gap[v] = min(gap[v], U16(key) - U16(bar[v]));
      }
    }
    I32 clear{};
    std::uint32_t doubts[2 * kVectors];
#pragma GCC unroll 8
    for (std::size_t half = 0; half < 2 * kVectors; ++half) {
      const auto part = [&](auto both) { return I32(U32(both) >> half % 2 * 16 & 0xffff); };
      const I32 is_bar = lanes < static_cast<std::int32_t>(many - first) - static_cast<std::int32_t>(half * kKeys);
      const I32 is_close = part(gap[half / 2]) < 2 * near;
      clear += part(above[half / 2]) & is_bar & ~is_close;
      doubts[half] = lane_bits(is_bar & is_close);
    }
    std::int32_t sum = 0;
    for (std::size_t lane = 0; lane < kKeys; ++lane) sum += clear[lane];
    hits += static_cast<std::uint64_t>(sum);
    for (std::size_t half = 0; half < 2 * kVectors; half += kVectors) {
      std::uint64_t bits = 0;
      for (std::size_t v = 0; v < kVectors; ++v) bits |= std::uint64_t{doubts[half + v]} << v * kKeys;
      for (; bits; bits &= bits - 1)
        hits += pairs.recount(first + half * kKeys + static_cast<std::size_t>(__builtin_ctzll(bits)));
    }
  }
  return hits;
}

constexpr std::int32_t kSpan = 1 << 28;

// Strengths crowd near the least as squares do, and their roots spread evenly. A bucket never falls as its key rises.
void write_buckets(const std::int32_t* keys, std::size_t size, std::int32_t shift, std::size_t count,
                   std::int32_t* out) {
  const float scale = static_cast<float>(count) / 16385;
  for (std::size_t i = 0; i < size; i += kKeys) {
    const I32 key = min(max(load(keys + i) + shift, I32{}), splat(kSpan));
    store(out + i, __builtin_convertvector(sqrt(to_float(key)) * scale, I32));
  }
}

// For a long list: sorts its keys into buckets, so that a bar is compared only with those in and near its own.
std::uint64_t count_by_buckets(const Pairs& pairs, std::int32_t* keys, std::size_t room) {
  std::int32_t *const buckets = keys + room, *const ranks = buckets + room, *const starts = ranks + room,
                      *const sorted = starts + room;
  const std::size_t few = pairs.few.size, many = pairs.many.size;
  const std::int32_t near = pairs.near(kSpan);
  pairs.write_keys(kSpan, keys);
  std::size_t inside = 0, above = 0;
  for (std::size_t i = 0; i < few; ++i) {
    const std::int32_t key = keys[inside] = keys[i];
    inside += static_cast<std::uint32_t>(key) <= kSpan, above += key > kSpan;
  }
  const std::size_t count = inside / 2 + 1;
  write_buckets(keys, inside, 0, count, buckets);
  for (std::size_t b = 0; b <= count; b += kKeys) store(starts + b, I32{});
  for (std::size_t i = 0; i < inside; ++i) ranks[i] = starts[buckets[i] + 1]++;
  std::int32_t earlier = 0;
  for (std::size_t b = 1; b <= count; ++b) starts[b] = earlier += starts[b];
  for (std::size_t i = 0; i < inside; ++i) sorted[starts[buckets[i]] + ranks[i]] = keys[i];
  store(sorted + inside, splat<std::int32_t>(INT32_MAX));

  std::int32_t *const bars = keys, *const firsts = buckets, *const lasts = ranks;
  pairs.write_bars(kSpan, bars);
  write_buckets(bars, many, -near, count, firsts);
  write_buckets(bars, many, near, count, lasts);
  std::uint64_t hits = 0;
  for (std::size_t i = 0; i < many; ++i) {
    const I32 bar = splat(bars[i]), low = bar - near, high = bar + near;
    const std::int32_t end = starts[lasts[i] + 1];
    std::int32_t at = starts[firsts[i]];
    auto under = static_cast<std::size_t>(at);
    std::uint32_t close = 0;
    do {
      const I32 others = load(sorted + at);
      const std::uint32_t below = lane_bits(others < low);
      under += static_cast<std::size_t>(__builtin_popcount(below));
      close |= below ^ lane_bits(others < high);
    } while (__builtin_expect((at += kKeys) < end, 0));
    hits += __builtin_expect(close == 0, 1) ? inside + above - under : pairs.recount(i);
  }
  return hits;
}

}  // namespace

template <>
Strengths update_strengths<kTarget>(const Patterns& patterns, const Change* changes, std::size_t changed, double total,
                                    double* sums, double* out) {
  constexpr std::size_t kVectors = kPairPadding / kStep < 4 ? kPairPadding / kStep : 4;
  const Patterns p = patterns;
  F64 least = splat(__builtin_inf()), most{};
  for (std::size_t first = 0; first < p.stride; first += kVectors * kStep) {
    F64 strength[kVectors] = {}, rest[kVectors], sum[kVectors];
    for (F64& each : rest) each = splat(total);
    for (std::size_t group = 0; group + 1 < p.groups; ++group) {
      double* const held = sums + group * p.stride + first;
      const double* const members = p.members + group * p.places * p.stride + first;
      for (std::size_t v = 0; v < kVectors; ++v) sum[v] = load(held + v * kStep);
      for (std::size_t c = 0; c < changed; ++c) {
        for (std::size_t v = 0; v < kVectors; ++v)
          sum[v] += load(members + changes[c].offset + v * kStep) * changes[c].rise;
      }
      for (std::size_t v = 0; v < kVectors; ++v) {
        store(held + v * kStep, sum[v]);
        rest[v] -= sum[v], strength[v] += sum[v] * sum[v] * p.inverse_sizes[group];
      }
    }
    for (std::size_t v = 0; v < kVectors; ++v) {
      strength[v] += rest[v] * rest[v] * p.inverse_sizes[p.groups - 1];
      store(out + first + v * kStep, strength[v]);
      least = min(least, strength[v]), most = max(most, strength[v]);
    }
  }
  Strengths found{out, p.stride, least[0], most[0]};
  for (std::size_t lane = 1; lane < kStep; ++lane) {
    found.least = min(found.least, least[lane]), found.most = max(found.most, most[lane]);
  }
  return found;
}

template <>
std::uint64_t count_pairs<kTarget>(const Strengths& few, const Strengths& many, Band band, std::int32_t* scratch,
                                   Doubt doubt) {
  if (few.least + many.least > band.high) return few.size * many.size;
  if (few.most + many.most < band.low) return 0;
  const double width = band.high - band.low;
  const double from = max(few.least, band.low - many.most) - width, to = min(few.most, band.high - many.least) + width;
  const Pairs pairs{few, many, band, doubt, from, to};
  const std::size_t room = (many.size + kPairPadding - 1) / kPairPadding * kPairPadding + 2 * kPairPadding;
  const bool is_short = few.size <= 12 * kLanes<std::int16_t> && pairs.near(kShortSpan) <= kMostShortNear;
  return is_short ? count_all_pairs(pairs, scratch, scratch + room) : count_by_buckets(pairs, scratch, room);
}

}  // namespace oneway
