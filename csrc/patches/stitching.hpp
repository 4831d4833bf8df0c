// Cuts chosen patches against what the output holds, and pastes them.
#pragma once

#include <cstdint>
#include <vector>

#include "cut/boundary_cut.hpp"
#include "cut/graph_cut.hpp"
#include "patches/source_map.hpp"

namespace texcore {

enum Cut : int {
    kStraightCut,  // down the middle of the overlap
    kPathCut,      // the minimum error boundary cut where the overlap is an L, else a graph cut
    kGraphCut,
};

class Stitcher {
  public:
    // The atlas must outlive the stitcher.
    Stitcher(SeamPlanes atlas, Size patch, Cut cut, int threads);

    // `chosen` has `tries` corners for each place. A graph cut pastes the one that costs least, and
    // the other kinds of cut paste the first. The places of a batch must neither overlap nor touch.
    void stitch(const SourceMap& output, const Point* places, const Point* chosen, int tries,
                int count);

  private:
    struct Scratch {
        Window window;
        std::vector<std::uint8_t> take_new;
        Floats error;
        BoundaryCut path;
        CutProblem problem;
        GraphCut graph;
    };

    void cut_straight(Overlap overlap, Scratch& scratch) const;
    void cut_path(Point corner, Overlap overlap, Scratch& scratch) const;
    Point cut_graph(const Point* corners, int tries, Scratch& scratch) const;

    SeamPlanes atlas_;
    Size patch_;
    Cut cut_;
    std::vector<Scratch> scratch_;
};

}  // namespace texcore
