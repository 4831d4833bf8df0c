#include "patches/alignment.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/simd.hpp"

namespace texcore {
namespace {

constexpr double kSamples = 500;

struct Sample {
    const float* first;  // in the atlas, under the first of the corners that are tried
    float old;
};

// The errors of `kCount` corners in a row, the first of which is `shift` from the samples' own.
template <int kCount>
void add_errors(const std::vector<Sample>& samples, std::ptrdiff_t shift, float* errors) {
    float sums[kCount] = {};
    for (const Sample& sample : samples) {
        const float* pixels = sample.first + shift;
        TEXCORE_SIMD
        for (int i = 0; i < kCount; ++i) {
            sums[i] += (pixels[i] - sample.old) * (pixels[i] - sample.old);
        }
    }
    std::copy_n(sums, kCount, errors);
}

}  // namespace

Point align(Planes atlas, Grid<const std::uint8_t> allowed, const Window& window, Point centre,
            int reach) {
    const Point first{std::max(centre.row - reach, 0), std::max(centre.col - reach, 0)};
    const Size range{std::min(centre.row + reach + 1, allowed.size.rows) - first.row,
                     std::min(centre.col + reach + 1, allowed.size.cols) - first.col};
    const Size patch = window.size();
    const int step = static_cast<int>(std::sqrt(static_cast<double>(patch.area()) / kSamples)) | 1;
    std::vector<Sample> samples;
    samples.reserve(static_cast<std::size_t>(kSamples) * atlas.count);
    for (int row = step / 2; row < patch.rows; row += step) {
        for (int col = row % (step + 1) % step; col < patch.cols; col += step) {
            if (!is_settled(window.state(row)[col])) continue;
            for (int plane = 0; plane < atlas.count; ++plane) {
                samples.push_back({atlas[plane][first.row + row] + first.col + col,
                                   atlas[plane].data[window.source(row)[col]]});
            }
        }
    }
    // A whole vector may run past the end of a row, but must not run past the atlas.
    const bool has_room =
        first.row + range.rows + patch.rows <= atlas.size.rows && atlas.size.cols >= kVector;
    Floats errors(range.area() + kVector);
    vectorised([&] {
        for (int down = 0; down < range.rows; ++down) {
            for (int across = 0; across < range.cols; across += has_room ? kVector : 1) {
                const std::ptrdiff_t shift = atlas.size.index(down, across);
                float* out = &errors[range.index(down, across)];
                has_room ? add_errors<kVector>(samples, shift, out)
                         : add_errors<1>(samples, shift, out);
            }
        }
    });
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
