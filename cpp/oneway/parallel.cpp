#include "oneway/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <system_error>
#include <thread>
#include <vector>

namespace oneway {
namespace {

using Clock = std::chrono::steady_clock;
constexpr std::chrono::milliseconds kPollInterval{50};

struct Stopped {};

}  // namespace

struct Team {
  Team(std::uint64_t first, std::uint64_t last, const Control& control) : control(control), last(last), next(first) {}

  // Runs `action`, and keeps the first exception of any thread for the caller.
  void guard(const std::function<void()>& action) {
    try {
      action();
    } catch (const Stopped&) {
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (!error) error = std::current_exception();
      stopping = true;
    }
  }

  const Control& control;
  const std::uint64_t last;
  std::atomic<std::uint64_t> next, finished{0};
  std::atomic<bool> stopping{false};
  Clock::time_point next_poll = Clock::now() + kPollInterval;
  std::mutex mutex;
  std::condition_variable thread_left;
  std::size_t threads_done = 0;
  std::exception_ptr error;
};

std::optional<std::uint64_t> Worker::next() {
  if (has_block_) team_.finished.fetch_add(1, std::memory_order_relaxed);
  checkpoint();
  const std::uint64_t block = team_.next.fetch_add(1, std::memory_order_relaxed);
  has_block_ = block < team_.last;
  return has_block_ ? std::optional(block) : std::nullopt;
}

void Worker::checkpoint() {
  if (team_.stopping.load(std::memory_order_relaxed)) throw Stopped{};
  if (is_caller_ && team_.control.poll && Clock::now() >= team_.next_poll) {
    team_.control.poll(team_.finished.load(std::memory_order_relaxed));
    team_.next_poll = Clock::now() + kPollInterval;
  }
}

std::unique_lock<std::mutex> Worker::exclusive() { return std::unique_lock(team_.mutex); }

void run_blocks(std::uint64_t first, std::uint64_t last, const Control& control,
                const std::function<void(Worker&)>& body) {
  if (first >= last) return;
  Team team(first, last, control);
  const std::uint64_t wanted = std::min<std::uint64_t>(control.threads, last - first);
  std::vector<std::thread> threads;
  threads.reserve(wanted);
  try {
    while (threads.size() + 1 < wanted) {
      threads.emplace_back([&] {
        Worker worker(team, false);
        team.guard([&] { body(worker); });
        const std::lock_guard lock(team.mutex);
        ++team.threads_done;
        team.thread_left.notify_one();
      });
    }
  } catch (const std::system_error&) {
    // The system has no more threads to give. Those that started do the work, with the same result.
  }

  Worker caller(team, true);
  team.guard([&] {
    body(caller);
    const auto all_done = [&] {
      std::unique_lock lock(team.mutex);
      return team.thread_left.wait_for(lock, kPollInterval, [&] { return team.threads_done == threads.size(); });
    };
    while (!all_done()) caller.checkpoint();
  });
  for (std::thread& thread : threads) thread.join();
  if (team.error) std::rethrow_exception(team.error);
}

void for_each_piece(std::size_t size, std::size_t piece, const Control& control,
                    const std::function<void(std::size_t, std::size_t)>& body) {
  run_blocks(0, (size + piece - 1) / piece, control, [&](Worker& worker) {
    while (const auto block = worker.next()) body(*block * piece, std::min<std::size_t>(size, (*block + 1) * piece));
  });
}

}  // namespace oneway
