// The arrangements that all responses share, a batch at a time.
#pragma once

#include <optional>

#include "oneway/kernels/permutation/short_tile.hpp"
#include "oneway/permutation/exact/enumeration.hpp"
#include "oneway/permutation/many/pairing.hpp"
#include "oneway/permutation/share.hpp"
#include "oneway/permutation/shuffle.hpp"

namespace oneway::permutation {

// The tiles that a batch is for, where they need more than its lists by group.
struct Forms {
  bool slots = false;
  std::size_t short_tiles = 0;
};

// One thread's batch. With a key the arrangements are random; without one they are those of the Enumeration.
class Arrangements {
 public:
  Arrangements(const Design& design, std::optional<Key> key, Forms forms, Worker& worker);
  Arrangements(const Arrangements&) = delete;

  // The most that one deal may hold.
  static std::size_t capacity(const Design& design);

  void start(Share share, std::uint64_t block);
  void deal(std::size_t count);

  // The two forms that `Dealt` describes. The second needs `slots`, and a key.
  Dealt by_group() const { return dealt(by_group_, listed_slots_.size()); }
  Dealt by_slot() const { return dealt(by_slot_, design_.size()); }
  // By group, with none left out. Made when first asked for.
  Dealt in_full();
  Pairs pairs() const { return pairing_.pairs(); }
  const Bytes* labels() const { return labels_.data(); }

 private:
  void list_next(std::uint32_t* members);
  void list_shuffled(std::size_t number, std::uint32_t* members);
  void label(std::size_t number, const std::uint32_t* members);

  Dealt dealt(const std::vector<std::uint32_t>& positions, std::size_t stride) const {
    return {positions.data(), count_, stride, design_.sizes.data(), design_.groups(), rest_};
  }

  const Design& design_;
  std::optional<Key> key_;
  Worker& worker_;
  std::size_t rest_, count_ = 0;
  std::vector<std::uint32_t> cycle_;
  IndexStream indices_;
  std::optional<Enumeration> enumeration_;
  // Where each group begins in a list by group, and the slots in that list's order.
  std::vector<std::uint32_t> group_starts_, listed_slots_, next_;
  std::vector<std::uint32_t> order_, by_group_, by_slot_, in_full_;
  std::vector<Bytes> labels_;
  Pairing pairing_;
};

}  // namespace oneway::permutation
