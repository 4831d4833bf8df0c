// Cuts chosen patches against what the canvas holds, and pastes them.
#pragma once

#include <cstdint>
#include <vector>

#include "boundary_cut.hpp"
#include "canvas.hpp"

namespace texcore {

enum Cut : int {
    kStraightCut,  // down the middle of the overlap
    kPathCut,      // the minimum error boundary cut
};

class Stitcher {
  public:
    // The atlas must outlive the stitcher.
    Stitcher(Planes atlas, Size patch, Cut cut, int threads);

    // The patches of a batch must not overlap.
    void stitch(const Canvas& canvas, const Point* places, const Point* chosen, int count);

  private:
    struct Scratch {
        Window window;
        std::vector<std::uint8_t> state, take_new;
        Floats error;
        BoundaryCut path;
    };

    void cut(std::int32_t first, Scratch& scratch) const;

    Planes atlas_;
    Size patch_;
    Cut cut_;
    std::vector<Scratch> scratch_;
};

}  // namespace texcore
