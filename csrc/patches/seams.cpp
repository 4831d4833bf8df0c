#include "patches/seams.hpp"

#include <algorithm>
#include <cstring>

#include "base/parallel.hpp"

namespace texcore {
namespace {

inline std::uint8_t label_of(std::uint8_t state) {
    return state < kPlaced ? kNew : state == kPlaced ? kFree : kOld;
}

float mismatch(SeamPlanes atlas, std::ptrdiff_t a, std::ptrdiff_t b) {
    float sum = 0;
    for (int plane = 0; plane < atlas.count; ++plane) {
        const float difference = atlas[plane].data[a] - atlas[plane].data[b];
        sum += difference * difference;
    }
    if (a == b || atlas.objects.deepest == 0) return sum;
    return atlas.priced(sum, atlas.depth()[a], atlas.depth()[b]);
}

// The cost of a seam between a pixel copied from `a` and the next one, copied from `b`. Adding
// `step` to an index moves in that same direction in the atlas.
float seam_cost(SeamPlanes atlas, std::ptrdiff_t a, std::ptrdiff_t b, std::ptrdiff_t step) {
    return mismatch(atlas, a, b - step) + mismatch(atlas, a + step, b);
}

// Whether no seam follows any of a vector of pixels, across or down.
bool is_unbroken(const std::int32_t* line, const std::int32_t* under, int atlas_cols) {
    int broken = 0;
    for (int i = 0; i < kVector; ++i) {
        broken |= (line[i + 1] - line[i] - 1) | (under[i] - line[i] - atlas_cols);
    }
    return !broken;
}

// The squared difference between a row of the window and the patch, a run of sources at a time.
void row_error(SeamPlanes atlas, const std::int32_t* source, const std::uint8_t* state, int count,
               std::ptrdiff_t first, float* error) {
    for (int start = 0, end = 1; start < count; start = end++) {
        if (!is_settled(state[start])) continue;
        while (end + kVector <= count && is_unbroken(source + end - 1, source + end - 1, 0))
            end += kVector;
        while (end < count && source[end] == source[end - 1] + 1) ++end;
        for (int plane = 0; plane < atlas.count; ++plane) {
            const float* old = atlas[plane].data + source[start];
            const float* patch = atlas[plane].data + first + start;
            TEXCORE_SIMD
            for (int i = 0; i < end - start; ++i) {
                error[start + i] += (old[i] - patch[i]) * (old[i] - patch[i]);
            }
        }
        if (atlas.objects.deepest == 0 || source[start] == first + start) continue;
        const float *old = atlas.depth() + source[start], *patch = atlas.depth() + first + start;
        TEXCORE_SIMD
        for (int i = 0; i < end - start; ++i) {
            error[start + i] = atlas.priced(error[start + i], old[i], patch[i]);
        }
    }
}

// The cost of parting each pixel from the one `next` further on, except where it sets `unusual`.
void part_usually(const std::int32_t* source, const std::uint8_t* state, const float* error,
                  int count, int next, int step, float* costs, std::uint8_t* unusual) {
    TEXCORE_SIMD
    for (int i = 0; i < count; ++i) {
        const int own = (state[i] == kPlaced) | (state[i] == kFixed);
        const int other = (state[i + next] == kPlaced) | (state[i + next] == kFixed);
        const int unbroken = own & other & (source[i + next] == source[i] + step);
        const float sum = error[i] + error[i + next];
        costs[i] = unbroken ? sum : 0;
        unusual[i] |= static_cast<std::uint8_t>((own | other) ^ unbroken);
    }
}

}  // namespace

void pose_cut(SeamPlanes atlas, const Window& window, std::ptrdiff_t first, Floats& error,
              CutProblem& problem) {
    const Size size{window.size().rows + 2, window.size().cols + 2};
    const std::int32_t* source = window.source(-1) - 1;
    const std::uint8_t* state = window.state(-1) - 1;
    first -= atlas.size.index(1, 1);
    problem.reset(size);
    error.assign(size.area(), 0.0f);
    vectorised([&] {
        for (int row = 0; row < size.rows; ++row) {
            const std::ptrdiff_t at = size.index(row, 0);
            row_error(atlas, source + at, state + at, size.cols, first + atlas.size.index(row, 0),
                      &error[at]);
        }
    });
    std::uint8_t* labels = problem.labels.data();
    for (int row = 1; row + 1 < size.rows; ++row) {
        const std::ptrdiff_t from = size.index(row, 1), to = size.index(row, size.cols - 1);
        TEXCORE_SIMD
        for (std::ptrdiff_t at = from; at < to; ++at) labels[at] = label_of(state[at]);
    }
    // For neighbours p and q, where `patch` is the new source of p.
    const auto parting = [&](std::ptrdiff_t p, std::ptrdiff_t q, std::ptrdiff_t patch,
                             std::ptrdiff_t step) -> float {
        const auto keep_p = [&] { return seam_cost(atlas, source[p], patch + step, step); };
        const auto keep_q = [&] { return seam_cost(atlas, patch, source[q], step); };
        if (!is_settled(state[p])) return labels[p] == kNew && is_settled(state[q]) ? keep_q() : 0;
        if (!is_settled(state[q])) return labels[q] == kNew ? keep_p() : 0;
        if (source[q] == source[p] + step) return error[p] + error[q];
        const float only_p = keep_p(), only_q = keep_q();
        // A cut can only express an old seam that costs no more than the two new ones.
        const float both = smaller(seam_cost(atlas, source[p], source[q], step), only_p + only_q);
        const float edge = (only_p + only_q - both) / 2;
        problem.cost_if_new[p] += only_q - both - edge;
        problem.cost_if_new[q] += only_p - both - edge;
        return edge;
    };
    // Nearly all neighbours are both open, or both settled with no seam between them.
    std::vector<std::uint8_t> unusual(size.cols);
    for (int row = 0; row + 1 < size.rows; ++row) {
        const std::ptrdiff_t start = size.index(row, 0);
        std::fill(unusual.begin(), unusual.end(), std::uint8_t{0});
        const auto usual_costs = [&](int from, int next, int step, float* costs) {
            vectorised([&] {
                part_usually(source + start + from, state + start + from, &error[start + from],
                             size.cols - 1 - from, next, step, costs + start + from,
                             &unusual[from]);
            });
        };
        if (row > 0) usual_costs(0, 1, 1, problem.across.data());
        usual_costs(1, size.cols, atlas.size.cols, problem.down.data());
        for (int col = 0; col + 1 < size.cols; ++col) {
            const void* next =
                std::memchr(&unusual[col], 1, static_cast<std::size_t>(size.cols - 1 - col));
            if (!next) break;
            col = static_cast<int>(static_cast<const std::uint8_t*>(next) - unusual.data());
            const std::ptrdiff_t at = start + col, patch = first + atlas.size.index(row, col);
            if (row > 0) problem.across[at] = parting(at, at + 1, patch, 1);
            if (col > 0) problem.down[at] = parting(at, at + size.cols, patch, atlas.size.cols);
        }
    }
}

void pose_plain_cut(const Window& window, Grid<const float> error, CutProblem& problem) {
    const Size size = error.size;
    problem.reset({size.rows + 2, size.cols + 2});
    const auto parting = [&](Point p, Point q) {
        float sum = 0;
        int count = 0;
        for (const Point at : {p, q}) {
            const std::uint8_t state = window.state(at.row)[at.col];
            const bool inside = size.contains(at.row, at.col);
            if (!inside && !is_settled(state)) return 0.0f;
            if (!inside || !is_settled(state)) continue;
            sum += error[at.row][at.col];
            ++count;
        }
        return count == 1 ? 2 * sum : sum;
    };
    for (int row = -1; row < size.rows; ++row) {
        for (int col = -1; col < size.cols; ++col) {
            const std::ptrdiff_t at = problem.size.index(row + 1, col + 1);
            problem.across[at] = parting({row, col}, {row, col + 1});
            problem.down[at] = parting({row, col}, {row + 1, col});
            if (row >= 0 && col >= 0) problem.labels[at] = label_of(window.state(row)[col]);
        }
    }
}

void copy_inside_ring(const CutProblem& solved, Grid<std::uint8_t> take_new) {
    for (int row = 0; row < take_new.size.rows; ++row) {
        std::copy_n(&solved.labels[solved.size.index(row + 1, 1)], take_new.size.cols,
                    take_new[row]);
    }
}

void seam_costs(SeamPlanes atlas, const SourceMap& output, int cell, Grid<float> costs,
                int threads) {
    const Size size = output.source.size;
    const std::int32_t* source = output.source.data;
    const std::uint8_t* state = output.state.data;
    parallel_for(costs.size.rows, threads, [&](int band, int) {
        std::fill_n(costs[band], costs.size.cols, 0.0f);
        for (int row = band * cell; row < std::min((band + 1) * cell, size.rows); ++row) {
            const int below = row + 1 < size.rows ? row + 1 : 0;
            const std::int32_t *line = output.source[row], *under = output.source[below];
            for (int col = 0; col < size.cols; ++col) {
                while (col + kVector < size.cols &&
                       is_unbroken(line + col, under + col, atlas.size.cols)) {
                    col += kVector;
                }
                const std::ptrdiff_t p = size.index(row, col);
                const auto add = [&](std::ptrdiff_t q, std::ptrdiff_t step) {
                    if (source[q] == source[p] + step) return;
                    if (!is_settled(state[p]) || !is_settled(state[q])) return;
                    if (state[p] == kFixed && state[q] == kFixed) return;
                    costs[band][col / cell] += seam_cost(atlas, source[p], source[q], step);
                };
                const int next = col + 1 < size.cols ? col + 1 : 0;
                if (next || output.tileable.horizontal) add(size.index(row, next), 1);
                if (below || output.tileable.vertical) add(size.index(below, col), atlas.size.cols);
            }
        }
    });
}

}  // namespace texcore
