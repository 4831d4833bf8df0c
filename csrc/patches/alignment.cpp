#include "patches/alignment.hpp"

#include <algorithm>
#include <cmath>

#include "base/simd.hpp"

namespace texcore {
namespace {

constexpr double kSamples = 1600;

}  // namespace

Point align(Planes atlas, Grid<const std::uint8_t> allowed, const Window& window, Point centre,
            int reach) {
    const Point first{std::max(centre.row - reach, 0), std::max(centre.col - reach, 0)};
    const Size range{std::min(centre.row + reach + 1, allowed.size.rows) - first.row,
                     std::min(centre.col + reach + 1, allowed.size.cols) - first.col};
    const Size patch = window.size();
    const int step = static_cast<int>(std::sqrt(static_cast<double>(patch.area()) / kSamples)) | 1;
    Floats errors(range.area());
    for (int row = step / 2; row < patch.rows; row += step) {
        for (int col = row % (step + 1) % step; col < patch.cols; col += step) {
            if (!is_settled(window.state(row)[col])) continue;
            for (int plane = 0; plane < atlas.count; ++plane) {
                const float old = atlas[plane].data[window.source(row)[col]];
                for (int down = 0; down < range.rows; ++down) {
                    const float* pixels = atlas[plane][first.row + down + row] + first.col + col;
                    float* sums = &errors[range.index(down, 0)];
                    TEXCORE_SIMD
                    for (int i = 0; i < range.cols; ++i) {
                        sums[i] += (pixels[i] - old) * (pixels[i] - old);
                    }
                }
            }
        }
    }
    Point best = centre;
    float least = kInfinity;
    for (int down = 0; down < range.rows; ++down) {
        for (int across = 0; across < range.cols; ++across) {
            const Point corner{first.row + down, first.col + across};
            if (!allowed[corner.row][corner.col] || errors[range.index(down, across)] >= least) {
                continue;
            }
            least = errors[range.index(down, across)];
            best = corner;
        }
    }
    return best;
}

}  // namespace texcore
