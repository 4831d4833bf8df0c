#include "patches/stitching.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "patches/seams.hpp"

namespace texcore {
namespace {

// A gap is thin, and would be lost if the cut began on a much smaller grid.
constexpr std::ptrdiff_t kMostExactBetweenObjects = 2000;

}  // namespace

Stitcher::Stitcher(SeamPlanes atlas, Size patch, Cut cut, int threads)
    : atlas_(atlas), patch_(patch), cut_(cut), scratch_(threads) {}

void Stitcher::cut_straight(Overlap overlap, Scratch& scratch) const {
    for (int row = 0; row < patch_.rows; ++row) {
        const bool inner_row = row >= overlap.top / 2 && row < patch_.rows - overlap.bottom / 2;
        for (int col = 0; col < patch_.cols; ++col) {
            const bool inner = col >= overlap.left / 2 && col < patch_.cols - overlap.right / 2;
            const std::uint8_t state = scratch.window.state(row)[col];
            scratch.take_new[patch_.index(row, col)] =
                state == kPlaced ? inner_row && inner : state != kFixed;
        }
    }
}

void Stitcher::cut_path(Point corner, Overlap overlap, Scratch& scratch) const {
    scratch.error.assign(patch_.area(), 0.0f);
    for (int plane = 0; plane < atlas_.count; ++plane) {
        const float* pixels = atlas_[plane].data;
        for (int row = 0; row < patch_.rows; ++row) {
            const std::int32_t* source = scratch.window.source(row);
            const float* patch = atlas_[plane][corner.row + row] + corner.col;
            float* error = &scratch.error[patch_.index(row, 0)];
            for (int col = 0; col < (row < overlap.top ? patch_.cols : overlap.left); ++col) {
                const float difference = pixels[source[col]] - patch[col];
                error[col] += difference * difference;
            }
        }
    }
    scratch.path.cut({scratch.error.data(), patch_}, overlap.left, overlap.top,
                     {scratch.take_new.data(), patch_});
}

Point Stitcher::cut_graph(const Point* corners, int tries, Scratch& scratch) const {
    CutProblem& problem = scratch.problem;
    Point best = corners[0];
    double least = 0;
    for (int i = 0; i < tries; ++i) {
        if (std::find(corners, corners + i, corners[i]) != corners + i) continue;
        pose_cut(atlas_, scratch.window, atlas_.size.index(corners[i].row, corners[i].col),
                 scratch.error, problem);
        const bool optional = !std::count(problem.labels.begin(), problem.labels.end(), kNew);
        scratch.graph.solve(
            problem, atlas_.objects.deepest > 0 ? kMostExactBetweenObjects : GraphCut::kMostExact);
        const double cost = problem.cost();
        if (cost >= least && (optional || i > 0)) continue;
        least = cost;
        best = corners[i];
        copy_inside_ring(problem, {scratch.take_new.data(), patch_});
    }
    return best;
}

void Stitcher::stitch(const SourceMap& output, const Point* places, const Point* chosen, int tries,
                      int count) {
    parallel_for(count, static_cast<int>(scratch_.size()), [&](int item, int thread) {
        Scratch& scratch = scratch_[thread];
        scratch.window.read(output, places[item], patch_);
        scratch.take_new.assign(patch_.area(), 0);
        const Overlap overlap = cut_ == kGraphCut ? Overlap{} : overlap_of(scratch.window);
        const Point* corners = chosen + std::ptrdiff_t{item} * tries;
        Point corner = corners[0];
        if (cut_ == kStraightCut) {
            cut_straight(overlap, scratch);
        } else if (overlap.is_open) {
            cut_path(corner, overlap, scratch);
        } else {
            corner = cut_graph(corners, tries, scratch);
        }
        scratch.window.paste(output,
                             static_cast<std::int32_t>(atlas_.size.index(corner.row, corner.col)),
                             atlas_.size.cols, {scratch.take_new.data(), patch_});
    });
}

}  // namespace texcore
