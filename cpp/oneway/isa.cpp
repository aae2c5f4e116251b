#include "oneway/isa.hpp"

#include <atomic>
#include <stdexcept>

namespace oneway {
namespace {

std::atomic<Isa> active{available_isas().back()};

}  // namespace

std::string name_of(Isa isa) {
  constexpr const char* kNames[] = {"baseline", "avx2", "avx512", "neon"};
  return kNames[static_cast<int>(isa)];
}

std::vector<Isa> available_isas() {
  std::vector<Isa> sets{Isa::baseline};
#if defined(__x86_64__)
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) return sets;
  sets.push_back(Isa::avx2);
  if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")) {
    sets.push_back(Isa::avx512);
  }
#elif defined(__aarch64__)
  sets.push_back(Isa::neon);
#endif
  return sets;
}

Isa active_isa() { return active.load(std::memory_order_relaxed); }

void select_isa(const std::string& name) {
  std::string choices;
  for (Isa isa : available_isas()) {
    if (name_of(isa) == name) return active.store(isa);
    choices += (choices.empty() ? "" : ", ") + name_of(isa);
  }
  throw std::invalid_argument("this machine cannot run '" + name + "'; it has " + choices);
}

}  // namespace oneway
