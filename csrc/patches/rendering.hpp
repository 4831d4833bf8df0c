// Turns each pixel's place in the atlas into its value.
#pragma once

#include <cstddef>
#include <cstdint>

#include "base/views.hpp"

namespace texcore {

// Copies the atlas pixel that each source names, whatever its type.
void gather(const std::uint8_t* atlas, std::size_t pixel_bytes, Grid<const std::int32_t> source,
            std::uint8_t* out, int threads);

// Section 2.4 of Raad and Galerne: smooths each patch's mask with a 3x3 binomial filter. A patch
// then reaches one pixel past its cut, and so at most into the gutter around its exemplar. Writes
// the change to each pixel.
void feather(Grid<const float> atlas, Grid<const std::int32_t> source, float* out, int threads);

}  // namespace texcore
