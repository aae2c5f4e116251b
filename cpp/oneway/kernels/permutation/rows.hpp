// Adding up rows of a tile in 16 bits.
#pragma once

#include "oneway/kernels/permutation/bounds.hpp"
#include "oneway/kernels/permutation/tile.hpp"

namespace oneway::permutation {
namespace {

// How many vectors of a row are summed at once, each with two wide sums beside it.
constexpr std::size_t kAtOnce = kTileBatches * kParts < 4 ? kTileBatches * kParts : 4;
constexpr std::size_t kStrip = kAtOnce * kLanes<std::int16_t>;
constexpr std::size_t kHalf = kBatch / 2;

using Run = U16[kAtOnce];

// Slots [first, first + kStrip) of a row.
struct Strip {
  std::size_t first;

  I16 operator()(const Row& row, std::size_t vector) const {
    return load(reinterpret_cast<const std::int16_t*>(&row) + first + vector * kLanes<std::int16_t>);
  }

  void put(Row& row, std::size_t vector, U16 value) const {
    store(reinterpret_cast<std::uint16_t*>(&row) + first + vector * kLanes<std::int16_t>, value);
  }

  // Calls visit(i, batch, lanes) for each vector i of widened sums.
  template <class Visit>
  [[gnu::always_inline]] void for_each_wide(Visit visit) const {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < 2 * kAtOnce; ++i) {
      const std::size_t slot = first + i / 2 * kLanes<std::int16_t>;
      visit(i, slot / kBatch, Slice{slot % kBatch / 2 + i % 2 * kHalf});
    }
  }
};

// Reads one strip of the rows that a list names.
class RowReader {
 public:
  RowReader(const Row* rows, const std::uint32_t* members, Strip strip)
      : rows_(reinterpret_cast<const char*>(rows) + strip.first * sizeof(std::int16_t)), members_(members) {
    asm("" : "+r"(shift_));  // Or it is set anew for each use.
  }

  void add_eight(Run& run) { add_two(run), add_two(run), add_two(run), add_two(run); }

  // Adds what is left of `count` rows when the eights are gone.
  void add_few(Run& run, std::size_t count) {
    if (count & 4) add_two(run), add_two(run);
    if (count & 2) add_two(run);
    if (count & 1) add(run, *members_++ << kRowShift);
  }

  void add_rows(Run& run, std::size_t count) {
    for_each_eight(count, [&] { add_eight(run); });
    if (count % 8) add_few(run, count);
  }

  const std::uint32_t* next() const { return members_; }

  // Calls add() once for each eight of the next `count` rows, which it must read.
  template <class Add>
  void for_each_eight(std::size_t count, Add add) {
    for (const std::uint32_t* const end = members_ + count / 8 * 8; members_ != end;) add();
  }

 private:
  static_assert(sizeof(Row) == 8 << kRowShift);

  void add(Run& run, std::size_t offset) const {
    const auto* row = reinterpret_cast<const std::uint16_t*>(rows_ + 8 * offset);
    asm("" : "+r"(row));  // An addition from an indexed address costs x86 an extra operation.
#pragma GCC unroll 4
    for (std::size_t v = 0; v < kAtOnce; ++v) run[v] = settled(run[v] + load(row + v * kLanes<std::uint16_t>));
  }

  // Loads are the bottleneck, so one load brings two positions, and one shift makes offsets of both.
  void add_two(Run& run) {
    std::uint64_t both;
    __builtin_memcpy(&both, members_, sizeof both);
    both <<= shift_, members_ += 2;
    add(run, static_cast<std::uint32_t>(both)), add(run, both >> 32);
  }

  const char* rows_;
  const std::uint32_t* members_;
  unsigned shift_ = kRowShift;
};

}  // namespace
}  // namespace oneway::permutation
