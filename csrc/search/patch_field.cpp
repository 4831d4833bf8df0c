#include "search/patch_field.hpp"

#include <algorithm>
#include <vector>

#include "base/parallel.hpp"
#include "base/random.hpp"
#include "base/simd.hpp"

namespace texcore {
namespace {

static_assert(kFieldPatch == kVector);

float squared_error(const FieldCosts& costs, Point at, Point corner) {
    const int length = kFieldPatch * costs.image.channels;
    float total[kVector] = {};
    for (int start = 0; start < length; start += kVector) {
        float part[kVector] = {};
        for (int row = 0; row < kFieldPatch; ++row) {
            const float* ours = costs.image.at(at.row + row, at.col) + start;
            const float* theirs = costs.exemplar.at(corner.row + row, corner.col) + start;
            TEXCORE_SIMD
            for (int i = 0; i < kVector; ++i)
                part[i] += (ours[i] - theirs[i]) * (ours[i] - theirs[i]);
        }
        TEXCORE_SIMD
        for (int i = 0; i < kVector; ++i) total[i] += part[i];
    }
    return ((total[0] + total[4]) + (total[2] + total[6])) +
           ((total[1] + total[5]) + (total[3] + total[7]));
}

float guide_and_price(const FieldCosts& costs, Point patch, Point corner) {
    const float* ours = costs.our_guide.at(patch.row, patch.col);
    const float* theirs = costs.their_guide.at(corner.row, corner.col);
    float total = costs.prices[corner.row][corner.col];
    for (int i = 0; i < costs.our_guide.channels; ++i) {
        total += (ours[i] - theirs[i]) * (ours[i] - theirs[i]);
    }
    return total;
}

// The shorter way from one place to another, on a circle.
int step_between(int from, int to, int length) {
    const int step = to - from;
    if (2 * step > length) return step - length;
    return 2 * step < -length ? step + length : step;
}

struct BandSearch {
    const PatchField& field;
    const FieldCosts& costs;
    Grid<Point> improved;
    Grid<float> errors;
    int top, bottom;
    std::uint64_t seed;

    void improve(Point patch, bool backward) const {
        const Size grid = field.corners.size, corners = costs.prices.size;
        const Point at{field.tops[patch.row], field.lefts[patch.col]};
        Point best = improved[patch.row][patch.col];
        float error = squared_error(costs, at, best);
        float least = error + guide_and_price(costs, patch, best);
        const auto consider = [&](Point corner) {
            corner = {std::clamp(corner.row, 0, corners.rows - 1),
                      std::clamp(corner.col, 0, corners.cols - 1)};
            if (corner == best) return;
            const float extra = guide_and_price(costs, patch, corner);
            if (extra >= least) return;
            if (const float found = squared_error(costs, at, corner); found + extra < least) {
                best = corner;
                error = found;
                least = found + extra;
            }
        };
        // Across an edge that does not wrap, the neighbour's match is merely one more guess.
        for (const Point step : {Point{-1, 0}, Point{0, -1}, Point{1, 0}, Point{0, 1}}) {
            const int row = wrapped(patch.row + step.row, grid.rows);
            const int col = wrapped(patch.col + step.col, grid.cols);
            const Point theirs =
                row >= top && row < bottom ? improved[row][col] : field.corners[row][col];
            consider({theirs.row + step_between(field.tops[row], at.row, field.output.rows),
                      theirs.col + step_between(field.lefts[col], at.col, field.output.cols)});
        }
        // The two directions take turns at the radii.
        std::uint64_t counter = 32 * grid.index(patch.row, patch.col);
        const int widest = std::max(corners.rows, corners.cols) / (backward ? 2 : 1);
        for (int radius = widest; radius; radius /= 4) {
            const std::uint64_t bits = random_bits(seed, counter++);
            consider({draw_near(best.row, radius, corners.rows, bits),
                      draw_near(best.col, radius, corners.cols, bits >> 32)});
        }
        improved[patch.row][patch.col] = best;
        errors[patch.row][patch.col] = error;
    }
};

// Calls visit(left, from, weight) for each patch over an output row. `from` is the first exemplar
// pixel that the patch lays on the row.
template <class Visit>
void for_patches_over(const PatchField& field, const float* window, int row, Visit visit) {
    for (int i = 0; i < field.corners.size.rows; ++i) {
        const int down = row - field.tops[i] + (row < field.tops[i] ? field.output.rows : 0);
        if (down >= kFieldPatch) continue;
        for (int j = 0; j < field.corners.size.cols; ++j) {
            const Point corner = field.corners[i][j];
            visit(field.lefts[j], Point{corner.row + down, corner.col}, window[down]);
        }
    }
}

struct Vote {
    Point source;
    float weight;
};

}  // namespace

void improve_field(const PatchField& field, const FieldCosts& costs, int first, int last,
                   bool backward, std::uint64_t seed, Grid<Point> improved, Grid<float> errors,
                   int threads) {
    const Size grid = field.corners.size;
    parallel_for(last - first, threads, [&](int item, int) {
        const int top = (first + item) * kFieldBand, bottom = std::min(top + kFieldBand, grid.rows);
        std::copy(field.corners[top], field.corners[bottom], improved[top]);
        const BandSearch search{field, costs, improved, errors, top, bottom, seed};
        vectorised([&] {
            for (int down = 0; down < bottom - top; ++down) {
                for (int across = 0; across < grid.cols; ++across) {
                    search.improve(backward ? Point{bottom - 1 - down, grid.cols - 1 - across}
                                            : Point{top + down, across},
                                   backward);
                }
            }
        });
    });
}

void vote_colours(const PatchField& field, const Interleaved& exemplar, const float* window,
                  float* out, int threads) {
    const int channels = exemplar.channels, cols = field.output.cols;
    Floats along(kFieldPatch * channels), column_weights(cols);
    for (int i = 0; i < kFieldPatch * channels; ++i) along[i] = window[i / channels];
    for (int j = 0; j < field.corners.size.cols; ++j) {
        for (int i = 0; i < kFieldPatch; ++i)
            column_weights[(field.lefts[j] + i) % cols] += window[i];
    }
    parallel_for(field.output.rows, threads, [&](int row, int) {
        Floats sums((cols + kFieldPatch) * channels);
        float row_weight = 0;
        vectorised([&] {
            for_patches_over(field, window, row, [&](int left, Point from, float weight) {
                const float* theirs = exemplar.at(from.row, from.col);
                float* ours = &sums[left * channels];
                TEXCORE_SIMD
                for (int i = 0; i < kFieldPatch * channels; ++i)
                    ours[i] += weight * along[i] * theirs[i];
                if (left == field.lefts[0]) row_weight += weight;
            });
        });
        for (int i = 0; i < kFieldPatch * channels; ++i) sums[i] += sums[cols * channels + i];
        float* pixels = out + field.output.index(row, 0) * channels;
        for (int col = 0; col < cols; ++col) {
            const float scale = 1 / (row_weight * column_weights[col]);
            for (int i = col * channels; i < (col + 1) * channels; ++i) pixels[i] = scale * sums[i];
        }
    });
}

void vote_sources(const PatchField& field, const float* window, Point* out, int threads) {
    constexpr int kMost = kFieldPatch * kFieldPatch;  // patches over one pixel
    const int cols = field.output.cols;
    std::vector<std::vector<Vote>> scratch(threads);
    parallel_for(field.output.rows, threads, [&](int row, int thread) {
        std::vector<Vote>& votes = scratch[thread];
        votes.resize(std::size_t{kMost} * cols);
        std::vector<int> counts(cols);
        for_patches_over(field, window, row, [&](int left, Point from, float weight) {
            for (int i = 0; i < kFieldPatch; ++i) {
                const int col = left + i < cols ? left + i : left + i - cols;
                const Point source{from.row, from.col + i};
                Vote *begin = &votes[std::size_t{kMost} * col], *end = begin + counts[col];
                Vote* same =
                    std::find_if(begin, end, [&](Vote vote) { return vote.source == source; });
                if (same == end) {
                    *same = {source, 0};
                    ++counts[col];
                }
                same->weight += weight * window[i];
            }
        });
        for (int col = 0; col < cols; ++col) {
            const Vote* begin = &votes[std::size_t{kMost} * col];
            const auto is_lighter = [](Vote a, Vote b) { return a.weight < b.weight; };
            out[field.output.index(row, col)] =
                std::max_element(begin, begin + counts[col], is_lighter)->source;
        }
    });
}

}  // namespace texcore
