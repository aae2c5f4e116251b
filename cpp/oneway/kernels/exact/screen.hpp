// What the exact kernels share: they settle the clear cases and hand the rest back.
#pragma once

#include "oneway/kernels/target.hpp"

namespace oneway {

// A computed value above `high` surely reaches the observed one, and one below `low` surely does not.
struct Band {
  double low, high;
};

// Called with the number of each item that a kernel leaves uncounted because it is too close to call.
struct Doubt {
  void* context;
  void (*call)(void* context, std::size_t index);
};

}  // namespace oneway
