// Hides the steps in lighting across cuts, without blurring anything.
#pragma once

#include "canvas.hpp"

namespace texcore {

// The side of the squares that `heal` solves one at a time. Bands should be a multiple of it.
int healing_tile(float reach);

// Asks each cut for the mean of its two sides' own gradients, and spreads the difference over
// about `reach` pixels. Writes the change to each plane, pixel by pixel, for `rows` rows of the
// canvas from `top`. Fixed pixels do not change.
void heal(Planes atlas, const Canvas& canvas, float reach, int top, int rows, float* change,
          int threads);

}  // namespace texcore
