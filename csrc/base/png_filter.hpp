// PNG's Paeth filter, which takes most of an encoder's time unless it is vectorised.
#pragma once

#include <cstdint>

#include "base/views.hpp"

namespace texcore {

// Filters each line of bytes but the first, which is the line above them. Each line of `out` starts
// with the byte that names the filter.
void paeth_filter(Grid<const std::uint8_t> lines, int pixel_bytes, std::uint8_t* out);

}  // namespace texcore
