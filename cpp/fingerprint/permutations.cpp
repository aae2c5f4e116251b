#include <cmath>

#include "fingerprint/fingerprint.hpp"
#include "oneway/permutation/exact/exact.hpp"
#include "oneway/permutation/many/study.hpp"
#include "oneway/permutation/sampled/sampler.hpp"
#include "oneway/permutation/splitting.hpp"

namespace oneway::fingerprint {
namespace {

using namespace permutation;

constexpr Share kShare{2000, 500, 0, 4};

Design design_of(const Data& data, bool stratified) {
  return {data.groups(), stratified ? data.strata : std::span<const Code>()};
}

void print_sampled(std::ostream& out, const Problem& problem, const Control& control) {
  const Sampler sampler(problem);
  std::vector<double> statistics(kShare.size());
  const std::uint64_t kept = sampler.keep_statistics(statistics, kKey, kShare, control);
  out << "sampled " << sampler.count_hits(kKey, kShare, control) << ' ' << kept << ' ' << digest(statistics) << ' '
      << sampler.first_hits(50, kKey, kShare, control).size() << '\n';
}

void print_many(std::ostream& out, const Study& study, const Control& control) {
  const StudyCounts counts = study.count(kKey, {600, 200, 0, 3}, {}, control);
  out << "many";
  for (std::size_t i = 0; i < counts.raw.size(); ++i) out << ' ' << counts.raw[i] << '/' << counts.step_down[i];
  out << '\n';
}

void print_exact(std::ostream& out, const Problem& problem, const Control& control) {
  const std::vector<Cost> costs = costs_of(problem);
  for (std::size_t route = 0; route < costs.size(); ++route) {
    if (!(costs[route].time < 5e7)) continue;
    out << "exact by route " << route;
    for (const auto digit : count_exactly(problem, RouteName(route), {0, 5, 5}, control).digits) out << ' ' << digit;
    out << '\n';
  }
}

void print_splitting(std::ostream& out, Data data, Statistic statistic, bool stratified, const Control& control) {
  for (std::size_t row = 0; row < data.codes.size(); ++row) data.values[row] += 3 * data.codes[row];
  const Problem problem(data.responses(), design_of(data, stratified), statistic);
  out << "splitting";
  for (const auto& estimate : climb_ladder(problem, find_ladder(problem, kKey, 8, control), kKey, 8, 0, 3, control)) {
    out << ' ' << estimate.pvalue;
  }
  out << '\n';
}

void print_routes(std::ostream& out, Statistic statistic, bool tied, bool stratified, const Control& control) {
  const auto problem = [&](const Data& data) {
    return Problem(data.responses(), design_of(data, stratified), statistic);
  };
  for (const auto& [rows, groups] : {std::pair{40, 5}, {563, 13}, {600, 150}}) {
    print_sampled(out, problem(Data(rows, groups, 1, tied)), control);
  }
  for (const auto& [rows, groups] : {std::pair{12, 3}, {16, 4}, {26, 2}}) {
    print_exact(out, problem(Data(rows, groups, 1, tied)), control);
  }
  Data many(90, 3, 200, tied);
  many.values[7] = many.values[500] = std::nan("");
  print_many(out, Study(many.responses(), design_of(many, stratified), statistic, control), control);
  print_splitting(out, Data(30, 3, 1, tied), statistic, stratified, control);
}

}  // namespace

void print_permutations(std::ostream& out, const Control& control) {
  const Data large(40'001, 3);
  const Sampler binned({large.responses(), design_of(large, false), Statistic::f});
  out << "binned " << binned.count_hits(kKey, {100, 30, 0, 4}, control) << '\n';
  Data stray(120, 4);
  stray.values[5] = 1e9;
  Data strays(60, 3, 70);
  for (std::size_t at = 0; at < strays.values.size(); at += 61) strays.values[at] = 1e9;
  for (const Statistic statistic : {Statistic::f, Statistic::welch}) {
    print_sampled(out, {stray.responses(), design_of(stray, false), statistic}, control);
    print_many(out, Study(strays.responses(), design_of(strays, false), statistic, control), control);
  }
  const Data paired(70, 3, 3100);
  print_many(out, Study(paired.responses(), design_of(paired, false), Statistic::f, control), control);
  for (const Statistic statistic : {Statistic::f, Statistic::welch, Statistic::kruskal}) {
    for (const bool tied : {false, true}) {
      for (const bool stratified : {false, true}) print_routes(out, statistic, tied, stratified, control);
    }
  }
}

}  // namespace oneway::fingerprint
