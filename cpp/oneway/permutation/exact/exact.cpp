#include "oneway/permutation/exact/exact.hpp"

#include <chrono>
#include <stdexcept>

namespace oneway::permutation {
namespace {

// Where every arrangement counts, there is nothing to do: the caller knows how many there are.
class Whole : public Route {
 public:
  Cost cost() const override { return {0}; }
  std::uint64_t prepare(const Control&) override { return 0; }
  Count count(std::uint64_t, Worker&) const override { return 0; }
};

std::unique_ptr<Route> route_for(const Problem& problem, RouteName name) {
  if (name == RouteName::listing) return by_listing(problem);
  if (problem.judge.is_trivial()) return name == RouteName::whole ? std::make_unique<Whole>() : nullptr;
  if (name == RouteName::halves) return by_halves(problem);
  if (name == RouteName::sides) return by_sides(problem);
  if (name == RouteName::groupwise) return by_groupwise(problem);
  return name == RouteName::peeling ? by_peeling(problem) : nullptr;
}

// A route that is ready to count the pieces [first, last), and the control that reports them as blocks.
struct Run {
  Run(const Problem& problem, RouteName name, Blocks blocks, const Control& by_block)
      : route(route_for(problem, name)), control{by_block.threads, {}} {
    // Past this, piece numbers are no longer exact.
    if (!route || !(route->cost().time < 0x1p53)) throw std::invalid_argument("this route cannot count this problem");
    // Preparing is many short loops, so a route polls between them, more often than is worth passing on.
    using Clock = std::chrono::steady_clock;
    if (by_block.poll)
      control.poll = [&by_block, last_poll = Clock::now()](std::uint64_t) mutable {
        if (Clock::now() - last_poll < std::chrono::milliseconds(40)) return;
        by_block.poll(0);
        last_poll = Clock::now();
      };
    const std::uint64_t pieces = route->prepare(control);
    first = Pieces::part_of(pieces, blocks.first, blocks.count),
    last = Pieces::part_of(pieces, blocks.last, blocks.count);
    if (!by_block.poll) return;
    control.poll = [&by_block, blocks, size = last - first](std::uint64_t done) {
      by_block.poll(Pieces::part_of(blocks.last - blocks.first, done, size));
    };
  }

  std::unique_ptr<Route> route;
  Control control;
  std::uint64_t first, last;
};

}  // namespace

std::vector<Cost> costs_of(const Problem& problem) {
  std::vector<Cost> costs;
  for (int name = 0; name <= static_cast<int>(RouteName::peeling); ++name) {
    const std::unique_ptr<Route> route = route_for(problem, RouteName(name));
    costs.push_back(route ? route->cost() : Cost{HUGE_VAL});
  }
  return costs;
}

ExactSum count_exactly(const Problem& problem, RouteName name, Blocks blocks, const Control& control) {
  ExactSum sum;
  if (blocks.first == blocks.last) return sum;
  const Run run(problem, name, blocks, control);
  run_blocks(run.first, run.last, run.control, [&](Worker& worker) {
    while (const auto piece = worker.next()) {
      const Count count = run.route->count(*piece, worker);
      const auto lock = worker.exclusive();
      sum.add(count);
    }
  });
  return sum;
}

std::vector<double> list_exactly(const Problem& problem, Blocks blocks, const Control& control) {
  const Run run(problem, RouteName::listing, blocks, control);
  return listed_statistics(problem, run.first, run.last, run.control);
}

}  // namespace oneway::permutation
