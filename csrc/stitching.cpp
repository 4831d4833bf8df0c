#include "stitching.hpp"

#include <algorithm>

#include "parallel.hpp"

namespace texcore {

Stitcher::Stitcher(Planes atlas, Size patch, Cut cut, int threads)
    : atlas_(atlas), patch_(patch), cut_(cut), scratch_(threads) {}

void Stitcher::cut(std::int32_t first, Scratch& scratch) const {
    const Window& window = scratch.window;
    scratch.state.resize(patch_.area());
    for (int row = 0; row < patch_.rows; ++row) {
        std::copy_n(window.state(row), patch_.cols, &scratch.state[patch_.index(row, 0)]);
    }
    const Overlap overlap = overlap_of({scratch.state.data(), patch_});
    scratch.take_new.assign(patch_.area(), 0);
    const Grid<std::uint8_t> take_new{scratch.take_new.data(), patch_};
    if (cut_ == kStraightCut) {
        for (int row = overlap.top / 2; row < patch_.rows; ++row) {
            std::fill(take_new[row] + overlap.left / 2, take_new[row] + patch_.cols, 1);
        }
        return;
    }
    scratch.error.assign(patch_.area(), 0.0f);
    for (int plane = 0; plane < atlas_.count; ++plane) {
        const float* pixels = atlas_[plane].data;
        for (int row = 0; row < patch_.rows; ++row) {
            const std::int32_t* source = window.source(row);
            const float* patch = pixels + first + atlas_.size.index(row, 0);
            float* error = &scratch.error[patch_.index(row, 0)];
            for (int col = 0; col < (row < overlap.top ? patch_.cols : overlap.left); ++col) {
                const float difference = pixels[source[col]] - patch[col];
                error[col] += difference * difference;
            }
        }
    }
    scratch.path.cut({scratch.error.data(), patch_}, overlap.left, overlap.top, take_new);
}

void Stitcher::stitch(const Canvas& canvas, const Point* places, const Point* chosen, int count) {
    parallel_for(count, static_cast<int>(scratch_.size()), [&](int item, int thread) {
        Scratch& scratch = scratch_[thread];
        const auto first =
            static_cast<std::int32_t>(atlas_.size.index(chosen[item].row, chosen[item].col));
        scratch.window.read(canvas, places[item], patch_);
        cut(first, scratch);
        scratch.window.paste(canvas, first, atlas_.size.cols, {scratch.take_new.data(), patch_});
    });
}

}  // namespace texcore
