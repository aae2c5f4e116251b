// The route that suits every problem: one arrangement after another.
#include "oneway/permutation/exact/enumeration.hpp"
#include "oneway/permutation/exact/route.hpp"

namespace oneway::permutation {
namespace {

class Listing : public Route {
 public:
  explicit Listing(const Problem& problem)
      : problem_(problem), first_(problem.design), symmetry_(symmetry_of(earlier_twins(problem.design))) {}

  Cost cost() const override {
    const auto n = static_cast<double>(problem_.design.size()), k = static_cast<double>(problem_.design.groups());
    return {first_.size() * (30 + (problem_.judge.needs_squares() ? 6 * n + 30 * k : 4 * n + 3 * k))};
  }

  Pieces pieces() const { return {first_.size(), cost().time}; }
  std::uint64_t prepare(const Control&) override { return pieces().count; }

  Count count(std::uint64_t piece, Worker& worker) const override {
    std::uint64_t hits = 0;
    visit(piece, worker, [&](const Totals& totals) { hits += problem_.judge.reaches(totals); });
    return symmetry_ * hits;
  }

  template <class Visitor>
  void visit(std::uint64_t piece, Worker& worker, Visitor&& visitor) const {
    Enumeration arrangement = first_;
    arrangement.seek(pieces().begin(piece));
    Totals totals = problem_.judge.no_totals();
    const std::vector<std::int64_t>& scores = problem_.scores.values;
    for (std::uint64_t left = pieces().end(piece) - pieces().begin(piece); left > 0; --left, arrangement.next()) {
      totals.clear();
      for (std::size_t at = 0; at < scores.size(); ++at) totals.add(arrangement.labels()[at], scores[at]);
      visitor(totals);
      if (left % 32 == 0) worker.checkpoint();
    }
  }

 private:
  const Problem& problem_;
  Enumeration first_;
  Count symmetry_;
};

}  // namespace

std::unique_ptr<Route> by_listing(const Problem& problem) { return std::make_unique<Listing>(problem); }

std::vector<double> listed_statistics(const Problem& problem, std::uint64_t first, std::uint64_t last,
                                      const Control& control) {
  const Listing listing(problem);
  const Pieces pieces = listing.pieces();
  std::vector<double> statistics(pieces.begin(last) - pieces.begin(first));
  run_blocks(first, last, control, [&](Worker& worker) {
    while (const auto piece = worker.next()) {
      double* out = statistics.data() + (pieces.begin(*piece) - pieces.begin(first));
      listing.visit(*piece, worker,
                    [&](const Totals& totals) { *out++ = problem.judge.statistic(problem.judge.strength(totals)); });
    }
  });
  return statistics;
}

}  // namespace oneway::permutation
