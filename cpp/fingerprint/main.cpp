#include <bit>
#include <cmath>
#include <iostream>
#include <sstream>

#include "fingerprint/fingerprint.hpp"
#include "oneway/isa.hpp"

namespace oneway::fingerprint {

Data::Data(std::size_t rows, std::size_t groups, std::size_t responses, bool tied) : k(groups), columns(responses) {
  Stream stream(kKey, rows);
  for (std::size_t row = 0; row < rows; ++row) {
    codes.push_back(static_cast<Code>(row % groups));
    strata.push_back(2 * row < rows);
  }
  for (std::size_t i = 0; i < rows * columns; ++i) {
    const double uniform = static_cast<double>(stream.next() >> 11) * 0x1p-53, value = 1 + 6 * uniform * uniform;
    values.push_back(tied ? std::floor(value) : value);
  }
}

std::uint64_t digest(std::span<const double> values) {
  std::uint64_t hash = 0;
  for (const double value : values) {
    hash = std::rotl(hash, 23) * 0x9e3779b97f4a7c15 + (std::isnan(value) ? 1 : std::bit_cast<std::uint64_t>(value));
  }
  return hash;
}

}  // namespace oneway::fingerprint

// Fails unless every instruction set, each on a different number of threads, finds the same.
int main() {
  using namespace oneway;
  std::string first, names;
  Control control;
  for (const Isa isa : available_isas()) {
    select_isa(name_of(isa));
    ++control.threads;
    std::ostringstream out;
    fingerprint::print_fits(out, control);
    fingerprint::print_permutations(out, control);
    fingerprint::print_simulations(out, control);
    if (first.empty()) std::cout << (first = out.str());
    if (out.str() != first) {
      std::cerr << name_of(isa) << " differs from baseline:\n" << out.str();
      return 1;
    }
    names += ' ' + name_of(isa);
  }
  std::cerr << "ran:" << names << '\n';
}
