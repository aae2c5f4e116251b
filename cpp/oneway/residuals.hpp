// The five kinds of residual.
#pragma once

#include "oneway/moments.hpp"

namespace oneway {

enum class ResidualKind { raw, semistudentized, studentized, deleted, rstudent };

// Writes one residual per row and response, NaN where it is missing or undefined. `cells` is laid out as
// grouped_moments returns it, and each column of `out` is contiguous.
template <class Codes>
void residuals(Responses responses, GroupsBy<Codes> groups, std::span<const Moments> cells, ResidualKind kind,
               Matrix<double> out, const Control& control);

}  // namespace oneway
