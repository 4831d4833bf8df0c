#include "elements/shapes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace texcore {
namespace {

// The shortest way from `origin`, which may be round the edge.
template <class Number>
Number offset(Number at, Number origin, int length, bool wraps) {
    const Number step = at - origin;
    if (wraps && 2 * step > length) return step - length;
    return wraps && 2 * step < -length ? step + length : step;
}

// Sectors are evenly spaced round a diamond, which needs no arctangent.
int sector_of(float down, float across) {
    const float share = across / (std::abs(down) + std::abs(across) + 1e-6f);
    const float turn = down < 0 ? 1 + share : 3 - share;
    return std::min(static_cast<int>(turn * (kSectors / 4)), kSectors - 1);
}

template <class Visit>
void for_each_labelled(Grid<const std::int32_t> labels, Visit visit) {
    for (int row = 0; row < labels.size.rows; ++row) {
        for (int col = 0; col < labels.size.cols; ++col) {
            if (const int label = labels[row][col]) visit(label, row, col);
        }
    }
}

}  // namespace

void measure_shapes(Grid<const std::int32_t> labels, int count, Axes wraps, const Shapes& shapes) {
    const int rows = labels.size.rows, cols = labels.size.cols;
    std::vector<Point> firsts(count + 1);
    std::vector<std::array<double, 2>> sums(count + 1);
    for_each_labelled(labels, [&](int label, int row, int col) {
        if (!shapes.areas[label]++) firsts[label] = {row, col};
        sums[label][0] += offset(row, firsts[label].row, rows, wraps.vertical);
        sums[label][1] += offset(col, firsts[label].col, cols, wraps.horizontal);
    });
    for (int label = 1; label <= count; ++label) {
        const double area = std::max(shapes.areas[label], 1);
        shapes.centres[2 * label] =
            std::fmod(firsts[label].row + sums[label][0] / area + rows, rows);
        shapes.centres[2 * label + 1] =
            std::fmod(firsts[label].col + sums[label][1] / area + cols, cols);
    }
    for_each_labelled(labels, [&](int label, int row, int col) {
        const float down = offset<float>(row, shapes.centres[2 * label], rows, wraps.vertical);
        const float across =
            offset<float>(col, shapes.centres[2 * label + 1], cols, wraps.horizontal);
        float* box = shapes.boxes + 4 * label;
        box[0] = std::min(box[0], down - 0.5f), box[1] = std::min(box[1], across - 0.5f);
        box[2] = std::max(box[2], down + 0.5f), box[3] = std::max(box[3], across + 0.5f);
        ++shapes.sectors[std::ptrdiff_t{label} * kSectors + sector_of(down, across)];
    });
}

void commonest_keys(const std::int32_t* labels, const std::int64_t* keys, std::ptrdiff_t size,
                    std::int64_t* commonest, std::int32_t* votes, int count) {
    for (std::ptrdiff_t i = 0; i < size; ++i) {  // Boyer and Moore's majority vote
        if (!votes[labels[i]]) commonest[labels[i]] = keys[i];
        votes[labels[i]] += commonest[labels[i]] == keys[i] ? 1 : -1;
    }
    std::fill_n(votes, count + 1, 0);
    for (std::ptrdiff_t i = 0; i < size; ++i) votes[labels[i]] += commonest[labels[i]] == keys[i];
}

}  // namespace texcore
