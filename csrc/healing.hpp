// Hides the steps in lighting across cuts, without blurring anything.
#pragma once

#include "canvas.hpp"

namespace texcore {

// The side of the squares that `heal` solves one at a time. Bands should be a multiple of it.
int healing_tile(float reach);
// How far around a square its solution looks.
int healing_margin(float reach);

// Asks each cut for the mean of its two sides' own gradients, and spreads the difference over
// about `reach` pixels. Writes the change to each plane, pixel by pixel, for the part of the
// canvas that starts at `start`. Fixed pixels do not change.
void heal(Planes atlas, const Canvas& canvas, float reach, Point start, Size part, float* change,
          int threads);

}  // namespace texcore
