#include "segmentation/similarity.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "base/parallel.hpp"
#include "base/simd.hpp"

namespace texcore {
namespace {

// Soft histograms give shifts of a fraction of a cell, so only their direction is taken.
float shifted_match(const HistogramField& field, const float* model, Point start, float reach) {
    const int bins = field.bins;
    float best = dot(model, field.at(start), bins);
    for (Point at = start; reach >= 1;) {
        const float down = dot(model, field.at(at) + bins, bins);
        const float across = dot(model, field.at(at) + 2 * bins, bins);
        const float least = 0.4142f * larger(std::abs(down), std::abs(across));  // tan 22.5 degrees
        const Point next{at.row + (down > least) - (down < -least),
                         at.col + (across > least) - (across < -least)};
        const int rows = next.row - start.row, cols = next.col - start.col;
        if (!field.size.contains(next.row, next.col)) break;
        if (static_cast<float>(rows * rows + cols * cols) > reach * reach) break;
        const float match = dot(model, field.at(next), bins);
        if (!(match > best)) break;
        best = match;
        at = next;
    }
    return best;
}

}  // namespace

void similarities(const HistogramField& field, const Point* cells, float reach, Grid<float> out,
                  int threads) {
    const int count = out.size.rows;
    Floats models(std::size_t(count) * field.bins);
    for (int i = 0; i < count; ++i) {
        std::copy_n(field.at(cells[i]), field.bins, &models[std::size_t(i) * field.bins]);
    }
    parallel_for(count, threads, [&](int j, int) {
        for (int i = 0; i < count; ++i) {
            out[j][i] = shifted_match(field, &models[std::size_t(i) * field.bins], cells[j], reach);
        }
    });
    for (int i = 0; i < count; ++i) {
        for (int j = 0; j < i; ++j) out[i][j] = out[j][i] = larger(out[i][j], out[j][i]);
    }
}

}  // namespace texcore
