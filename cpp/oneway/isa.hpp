// Which instruction set runs the kernels.
#pragma once

#include <string>
#include <vector>

#include "oneway/kernels/target.hpp"

namespace oneway {

std::string name_of(Isa isa);

// The sets that this build holds and this CPU runs, slowest first.
std::vector<Isa> available_isas();

// The fastest available set, unless select_isa has forced another.
Isa active_isa();

// Throws std::invalid_argument unless `name` is available.
void select_isa(const std::string& name);

// Calls `call.operator()<isa>()` for the active set: dispatch([&]<Isa isa> { kernel<isa>(arguments); }).
template <class Call>
auto dispatch(Call&& call) {
#if defined(__x86_64__)
  if (active_isa() == Isa::avx512) return call.template operator()<Isa::avx512>();
  if (active_isa() == Isa::avx2) return call.template operator()<Isa::avx2>();
#elif defined(__aarch64__)
  if (active_isa() == Isa::neon) return call.template operator()<Isa::neon>();
#endif
  return call.template operator()<Isa::baseline>();
}

}  // namespace oneway
