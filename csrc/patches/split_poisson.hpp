// The screened Poisson equation for loads that lie along cuts, without a solve at full size.
//
// Away from the cuts the solution is smooth, and a coarse grid holds it. Near each pair of pixels
// across a cut, what the coarse grid misses is known in advance, and is added as a small stamp.
#pragma once

#include <vector>

#include "base/poisson.hpp"

namespace texcore {

// python/texcore/patches/rendering.py computes these.
struct NearField {
    int factor = 0;  // pixels along a coarse cell
    // For a pair that runs across and then one that runs down, for each place of its first pixel
    // in a cell: a square of 4 * factor pixels, whose first lies 2 * factor - 1 before that pixel.
    const float* stamps = nullptr;
};

// A load of -value at one pixel, and of +value at the next one across or down.
struct Dipole {
    Point from;
    bool is_down;
    float value;
};

class SplitPoisson {
  public:
    // The solution fades to nearly 0 at `pinned` pixels, but no dipole may touch one.
    void prepare(Grid<const std::uint8_t> pinned, float radius, NearField near_field);

    // Returns the rows of the part that starts at `start`.
    Grid<const float> solve(const std::vector<Dipole>& dipoles, Point start, Size part);

  private:
    // A pixel's two nearest cells along one axis, and the share of the second.
    struct Between {
        int first, second;
        float share;
    };

    Between between(int pixel, int cells) const;
    void spread(Point pixel, float value);
    void interpolate(Point start, Grid<float> out);
    void stamp(const Dipole& dipole, Point start, Grid<float> out) const;

    NearField near_;
    Size cells_;
    ScreenedPoisson coarse_;
    std::vector<std::uint8_t> pinned_;
    std::vector<Between> columns_;
    Floats solution_, above_, below_;
};

}  // namespace texcore
