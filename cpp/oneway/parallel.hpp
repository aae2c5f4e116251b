// The one parallel loop: threads take numbered blocks from a counter, the caller among them.
#pragma once

#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>

namespace oneway {

struct Control {
  unsigned threads = 1;
  // Called on the calling thread some twenty times a second with the number of blocks finished. An exception from it
  // stops every thread and leaves run_blocks.
  std::function<void(std::uint64_t)> poll;
};

struct Team;

// One thread's view of the loop.
class Worker {
 public:
  Worker(Team& team, bool is_caller) : team_(team), is_caller_(is_caller) {}

  // The next block to run, in rising order, until none is left.
  std::optional<std::uint64_t> next();

  // Unwinds this thread if the loop is stopping. A block that can outlast a few milliseconds calls it as it goes.
  void checkpoint();

  // Held while adding to shared totals. Threads arrive in any order, so only exact sums may be merged under it.
  std::unique_lock<std::mutex> exclusive();

 private:
  Team& team_;
  bool is_caller_;
  bool has_block_ = false;
};

// Runs `body` once on each of up to `control.threads` threads, which share out the blocks in [first, last). The
// threads are started and joined here and none outlives the call, which makes it safe after fork.
void run_blocks(std::uint64_t first, std::uint64_t last, const Control& control,
                const std::function<void(Worker&)>& body);

// Calls `body(begin, end)` on consecutive pieces of [0, size), each `piece` long but the last.
void for_each_piece(std::size_t size, std::size_t piece, const Control& control,
                    const std::function<void(std::size_t, std::size_t)>& body);

}  // namespace oneway
