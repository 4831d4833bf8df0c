// Each patch tries its neighbours' matches, and then random ones ever closer to its own.
#include <algorithm>

#include "base/parallel.hpp"
#include "base/random.hpp"
#include "base/simd.hpp"
#include "search/nnf.hpp"

namespace texcore {
namespace {

struct Pass {
    const Interleaved& exemplar;
    const Interleaved& image;
    const Matches& matches;
    Size corners;
    int length;     // of a patch's row, in floats
    Floats inside;  // 1 for each of those, and then 0 to the end of the vector

    Pass(const Interleaved& exemplar, const Interleaved& image, const Matches& matches)
        : exemplar(exemplar),
          image(image),
          matches(matches),
          corners(corners_within(exemplar.size, {matches.patch, matches.patch})),
          length(matches.patch * image.channels),
          inside(round_up(length, kLanes)) {
        std::fill_n(inside.begin(), length, 1.0f);
    }

    float distance(Point at, Point corner) const {
        const std::ptrdiff_t our_step = image.size.cols * image.channels;
        const std::ptrdiff_t their_step = exemplar.size.cols * image.channels;
        float total[kVector] = {};
        for (int start = 0; start < length; start += kLanes) {
            const float* ours = image.at(at.row, at.col) + start;
            const float* theirs = exemplar.at(corner.row, corner.col) + start;
            const float* mask = &inside[start];
            for (int row = 0; row < matches.patch; ++row, ours += our_step, theirs += their_step) {
                TEXCORE_SIMD
                for (int i = 0; i < kVector; ++i) {
                    const float a = (ours[i] - theirs[i]) * mask[i];
                    const float b = (ours[i + kVector] - theirs[i + kVector]) * mask[i + kVector];
                    total[i] += a * a + b * b;
                }
            }
        }
        return ((total[0] + total[4]) + (total[2] + total[6])) +
               ((total[1] + total[5]) + (total[3] + total[7]));
    }

    void improve(Point at, MatchTile tile, int step, std::uint64_t seed) const {
        Point best = matches.corners[at.row][at.col];
        float least = matches.distances[at.row][at.col];
        if (least == kInfinity) least = distance(at, best);
        const auto consider = [&](Point corner) {
            if (least == 0 || corner == best || !corners.contains(corner.row, corner.col)) return;
            if (const float found = distance(at, corner); found < least) {
                least = found;
                best = corner;
            }
        };
        if (const int row = at.row - step; row >= tile.top && row < tile.bottom) {
            const Point theirs = matches.corners[row][at.col];
            consider({theirs.row + step, theirs.col});
        }
        if (const int col = at.col - step; col >= tile.left && col < tile.right) {
            const Point theirs = matches.corners[at.row][col];
            consider({theirs.row, theirs.col + step});
        }
        const Point centre = best;
        std::uint64_t counter = 32 * matches.corners.size.index(at.row, at.col);
        // A forward pass tries every other radius and a backward pass tries the rest. That is
        // enough, because neighbours pass on what each of them finds.
        const int widest = std::max(corners.rows, corners.cols) / (step > 0 ? 1 : 2);
        for (int radius = widest; radius && least > 0; radius /= 4) {
            const std::uint64_t bits = random_bits(seed, counter++);
            consider({draw_near(centre.row, radius, corners.rows, bits),
                      draw_near(centre.col, radius, corners.cols, bits >> 32)});
        }
        matches.corners[at.row][at.col] = best;
        matches.distances[at.row][at.col] = least;
    }
};

}  // namespace

void patchmatch(const Interleaved& exemplar, const Interleaved& image, const MatchTile* tiles,
                int count, bool backward, std::uint64_t seed, const Matches& matches, int threads) {
    const Pass pass(exemplar, image, matches);
    parallel_for(count, threads, [&](int item, int) {
        const MatchTile tile = tiles[item];
        vectorised([&] {
            for (int down = 0; down < tile.bottom - tile.top; ++down) {
                for (int across = 0; across < tile.right - tile.left; ++across) {
                    const Point at = backward
                                         ? Point{tile.bottom - 1 - down, tile.right - 1 - across}
                                         : Point{tile.top + down, tile.left + across};
                    pass.improve(at, tile, backward ? -1 : 1, seed);
                }
            }
        });
    });
}

}  // namespace texcore
