#include <cmath>

#include "fingerprint/fingerprint.hpp"
#include "oneway/simulation/simulate.hpp"

namespace oneway::fingerprint {
namespace {

using namespace simulation;

enum class Errors { normal, continuous, discrete };

// The table need not be that of any named law for the kernels to be compared.
Law law_of(Errors errors) {
  if (errors == Errors::discrete) return Law::discrete(std::vector{-1.0, 0.0, 2.0}, std::vector{2.0, 3.0, 1.0}, 0);
  std::vector<double> quantiles;
  for (const double sign : {-1, 1}) {
    for (const double p : tail_probabilities()) quantiles.push_back(sign * 3 * (std::sqrt(1 - p) - std::sqrt(p)));
  }
  return Law::continuous(quantiles, 0, errors == Errors::normal);
}

void print_study(std::ostream& out, Errors errors, Process process, int tests, const Control& control) {
  const std::uint64_t simulations = tests == kTests ? 300 : 2 * block_size(22) + 5;
  Study study{{}, {{5, 9, 1, 0}, {8, 10, 2, 0}, {9, 10, 1, 0}}, process, {}, {99, 4}, simulations, kKey};
  study.laws.push_back(law_of(errors));
  for (int test = 0; test < tests; ++test) study.rules.runs[test] = true, study.rules.critical[test] = 2.5;
  study.rules.welch_series[0] = study.rules.welch_stretch = 1;
  const Counts counts = simulate(study, 0, simulations / block_size(22) + 1, control);
  out << "simulated";
  for (int test = 0; test < tests; ++test) out << ' ' << counts.rejected[test];
  out << '\n';
}

}  // namespace

void print_simulations(std::ostream& out, const Control& control) {
  const Process transformed{.autocorrelation = 0.3, .burn_in = 9, .transform = Transform::power, .lambda = 0.3};
  for (const Errors errors : {Errors::normal, Errors::continuous, Errors::discrete}) {
    for (const int tests : {kWelch + 1, int{kPermutation}, int{kTests}}) print_study(out, errors, {}, tests, control);
    print_study(out, errors, transformed, kTests, control);
  }
}

}  // namespace oneway::fingerprint
