// Powers of values that are held as logarithms.
#pragma once

#include "oneway/kernels/target.hpp"

namespace oneway {

// out[i] = exp(power * (logs[i] - anchor)) - 1, to a few units in the last place. No exponent may be positive.
template <Isa>
void powers_less_one(const double* logs, std::size_t n, double anchor, double power, double* out);

}  // namespace oneway
