#include "oneway/kernels/exact/pairs.hpp"

#include "oneway/kernels/vec.hpp"

namespace oneway {
namespace {

constexpr std::size_t kStep = kLanes<double>, kKeys = kLanes<std::int32_t>;
typedef std::int32_t HalfI32 __attribute__((vector_size(kBytes / 2)));

// Where the two lists overlap, keys rise from 0 to kSpan. Beyond kReach of that they are clamped.
constexpr std::int32_t kSpan = 1 << 28, kReach = 1 << 29;

void write_keys(const Strengths& list, double origin, double scale, std::int32_t* keys) {
  const double* const values = list.values;
  for (std::size_t i = 0, size = list.size; i < size; i += kStep) {
    const F64 key =
        min(max((load(values + i) - origin) * scale, splat<double>(-kReach)), splat<double>(kSpan + kReach));
    const HalfI32 whole = __builtin_convertvector(key, HalfI32);
    __builtin_memcpy(keys + i, &whole, sizeof whole);
  }
}

// Strengths crowd near the least as squares do, and their roots spread evenly. A bucket never falls as its key rises.
void write_buckets(const std::int32_t* keys, std::size_t size, std::int32_t shift, std::size_t count,
                   std::int32_t* out) {
  const float scale = static_cast<float>(count) / 16385;
  for (std::size_t i = 0; i < size; i += kKeys) {
    const I32 key = min(max(load(keys + i) + shift, I32{}), splat(kSpan));
    store(out + i, __builtin_convertvector(sqrt(to_float(key)) * scale, I32));
  }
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

// Each item of `many` sets a bar for the items of `few`. Those are sorted into buckets by key, so that a bar is
// compared only with the keys of its own bucket and the next few.
template <>
std::uint64_t count_pairs<kTarget>(const Strengths& few, const Strengths& many, Band band, std::int32_t* scratch,
                                   Doubt doubt) {
  if (few.least + many.least > band.high) return few.size * many.size;
  if (few.most + many.most < band.low) return 0;
  const double width = band.high - band.low;
  const double from = max(few.least, band.low - many.most) - width, to = min(few.most, band.high - many.least) + width;
  const double scale = kSpan / (to - from);
  const std::int32_t near = static_cast<std::int32_t>(width * scale) + 3;

  const std::size_t room = (many.size + kPairPadding - 1) / kPairPadding * kPairPadding + 2 * kPairPadding;
  std::int32_t *const keys = scratch, *const buckets = keys + room, *const ranks = buckets + room;
  std::int32_t *const starts = ranks + room, *const sorted = starts + room;

  write_keys(few, from, scale, keys);
  std::size_t inside = 0, above = 0;
  for (std::size_t i = 0, size = few.size; i < size; ++i) {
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

  write_keys(many, band.low + width / 2 - from, -scale, keys);
  std::int32_t *const firsts = buckets, *const lasts = ranks;
  write_buckets(keys, many.size, -near, count, firsts);
  write_buckets(keys, many.size, near, count, lasts);
  // A list holds keys beyond one end of the span only if the other list holds none there.
  const std::size_t bars = many.size, candidates = inside + above;
  std::uint64_t hits = 0;
  for (std::size_t i = 0; i < bars; ++i) {
    const I32 bar = splat(keys[i]), low = bar - near, high = bar + near;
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
    if (__builtin_expect(close == 0, 1)) {
      hits += candidates - under;
    } else {
      doubt.call(doubt.context, i);
    }
  }
  return hits;
}

}  // namespace oneway
