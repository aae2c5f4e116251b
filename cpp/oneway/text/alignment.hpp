// Gaps in a table whose columns are lined up by spaces.
#pragma once

#include "oneway/text/records.hpp"

namespace oneway::text {

// Moves each cell of a short record to the column under which it stands in `piece`, the text that was split.
void align(Records& records, std::string_view piece, std::span<const std::size_t> edges);

}  // namespace oneway::text
