// Labels to group codes.
#pragma once

#include <optional>
#include <vector>

#include "oneway/parallel.hpp"
#include "oneway/sample.hpp"

namespace oneway {

// Codes integers that lie close together by their place in sorted order, and returns the distinct ones. Returns
// nothing, with `codes` spoilt, when they are too far apart for a table.
std::optional<std::vector<std::int64_t>> code_integers(std::span<const std::int64_t> labels, std::span<Code> codes,
                                                       const Control& control);

// Codes labels of `width` bytes each by first appearance, and returns the row where each first appears.
std::vector<std::int64_t> code_bytes(const char* labels, std::size_t width, std::span<Code> codes);

// Replaces each code c other than -1 by mapping[c].
void recode(std::span<Code> codes, std::span<const Code> mapping, const Control& control);

}  // namespace oneway
