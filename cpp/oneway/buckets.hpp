// Rows brought together by group: a counting sort that drops missing rows.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <vector>

#include "oneway/pages.hpp"
#include "oneway/sample.hpp"

namespace oneway {

// The items are not counted first. Each bucket has the room that the last fill needed and some to spare, and a fill
// that overflows one is done again.
template <class Item>
class BucketsOf {
 public:
  explicit BucketsOf(std::size_t buckets) : starts_(buckets + 2), ends_(buckets + 1) {}

  // Replaces the contents. `deal(put)` calls `put(bucket, item)` up to `most` times, and the same way if run again.
  // Bucket -1 takes what is to be dropped.
  template <class Deal>
  void refill(std::size_t most, const Deal& deal) {
    while (!place(most, deal)) make_room();
  }

  // A bucket's items, in the order in which they were put.
  std::span<Item> operator[](std::size_t bucket) { return {items_.get() + starts_[bucket + 1], ends_[bucket + 1]}; }

 private:
  static constexpr std::size_t kAhead = 8;

  // Returns whether every bucket had room.
  template <class Deal>
  bool place(std::size_t most, const Deal& deal) {
    // Even the last bucket may overflow by all the items.
    if (const std::size_t needed = starts_.back() + most + kAhead; needed > capacity_) {
      items_.reset(new Item[capacity_ = needed + needed / 8]);
      ask_for_huge_pages(items_.get(), capacity_ * sizeof(Item));
    }
    for (std::size_t j = 0; j < ends_.size(); ++j) ends_[j] = items_.get() + starts_[j];
    deal([ends = ends_.data() + 1](Code bucket, Item item) {
      Item* const at = ends[bucket]++;
      *at = item;
      // The processor follows a few streams by itself, not one for each bucket.
      __builtin_prefetch(at + kAhead, 1);
    });
    const auto fits = [&](const Item* end, std::size_t next) { return end <= items_.get() + next; };
    return std::equal(ends_.begin(), ends_.end(), starts_.begin() + 1, fits);
  }

  void make_room() {
    std::size_t start = 0;
    for (std::size_t j = 0; j < ends_.size(); ++j) {
      const auto size = static_cast<std::size_t>(ends_[j] - items_.get()) - starts_[j];
      starts_[j] = start;
      // Six standard deviations of the difference between two random fills.
      start += size + static_cast<std::size_t>(8.5 * std::sqrt(static_cast<double>(size))) + 8;
    }
    starts_.back() = start;
  }

  std::vector<std::size_t> starts_;
  std::vector<Item*> ends_;
  std::unique_ptr<Item[]> items_;
  std::size_t capacity_ = 0;
};

// Values by group.
class Buckets : public BucketsOf<double> {
 public:
  using BucketsOf::BucketsOf;

  // Replaces the contents with `first[i * stride]` for each row i of `codes`.
  void fill(std::span<const Code> codes, const double* first, std::ptrdiff_t stride);
};

// Values by group, for a caller that takes each group once. Writing to thousands of places at a time would miss the
// caches at every row, so many groups are sorted in two steps: into bands, and then each band by itself.
class GroupSorter {
 public:
  using Take = const std::function<void(std::size_t, std::span<const double>)>&;

  explicit GroupSorter(std::size_t groups);

  // Calls `take(group, values)` for each group, with the values that Buckets::fill gives it.
  template <class Codes>
  void sort(Codes codes, const double* first, std::ptrdiff_t stride, Take take);

 private:
  struct [[gnu::packed]] Row {
    double value;
    std::uint16_t place;  // In its band.
  };

  std::size_t groups_;
  int band_bits_;  // 0 for one step.
  BucketsOf<Row> bands_;
  Buckets buckets_;
};

}  // namespace oneway
