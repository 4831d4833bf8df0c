// A quick estimate of the error along a patch's best cut, for ranking many candidates.
#pragma once

#include <cstdint>
#include <vector>

#include "cut/boundary_cut.hpp"
#include "patches/source_map.hpp"

namespace texcore {

class CutEstimate {
  public:
    // `values` and `state` are the output under the patch.
    // Paths keep within `band` pixels of the patch's sides.
    void prepare(Planes values, Grid<const std::uint8_t> state, Size band);

    // The mean error along the best path on each placed side, and along fixed pixels' borders.
    // Reads up to kLanes values past the patch's last row.
    float mean_error(SeamPlanes image, Point corner);

  private:
    Planes values_;
    Size size_, band_;
    bool left_ = false, right_ = false, top_ = false, bottom_ = false;
    std::vector<int> placed_cols_;
    std::vector<Point> border_;
    Floats padded_values_, placed_, error_;
    BoundaryCut paths_;
};

}  // namespace texcore
