// A blur, connected regions and distances. Importing SciPy's takes longer than a tile spends in
// them.
#pragma once

#include <cstdint>

#include "base/views.hpp"

namespace texcore {

// What lies beyond the edges.
enum Border : int { kMirrored, kZeros, kRepeated };

// A Gaussian blur, cut off at 3.5 standard deviations. A sigma of 0 leaves that axis alone.
void blur(Grid<const float> plane, float sigma_down, float sigma_across, Border above,
          Border beside, float* out);

// Linear interpolation to a larger size, with `scale` pixels of the plane to each of the output.
void stretch(Grid<const float> plane, float scale_down, float scale_across, Border border,
             Grid<float> out);

// Numbers from 1 the regions of set pixels that share sides, in raster order. Returns their count.
int label_regions(Grid<const std::uint8_t> mask, std::int32_t* labels);

// Each pixel's distance to the nearest set one, in steps to any of its eight neighbours.
void chessboard_distances(Grid<const std::uint8_t> mask, std::int32_t* distances);

}  // namespace texcore
