// The cost of a seam: how much the pixel across it differs from the pixel that would have come next
// in the atlas, added up for both sides.
#pragma once

#include <cstdint>

#include "cut/graph_cut.hpp"
#include "patches/source_map.hpp"

namespace texcore {

// Sets up the graph cut of Kwatra et al. for pasting the atlas patch at `first` over a window. The
// problem includes the old seams, so the cost of a solution is the change in the total cost of the
// seams. It also includes the ring around the window.
void pose_cut(SeamPlanes atlas, const Window& window, std::ptrdiff_t first, Floats& error,
              CutProblem& problem);

// The same for a patch of new pixels, known only by their error against the window's.
void pose_plain_cut(const Window& window, Grid<const float> error, CutProblem& problem);

void copy_inside_ring(const CutProblem& solved, Grid<std::uint8_t> take_new);

// The total cost of the seams in each square of `cell` pixels, leaving out those that cannot move.
void seam_costs(SeamPlanes atlas, const SourceMap& output, int cell, Grid<float> costs,
                int threads);

}  // namespace texcore
