#include "cut/boundary_cut.hpp"

#include <algorithm>

namespace texcore {

void BoundaryCut::Band::accumulate(const float* error, int length, std::ptrdiff_t along, int width,
                                   std::ptrdiff_t across) {
    // Infinite margins keep paths inside the band without a branch, and stay so between calls.
    const int padded = round_up(width, kVector);
    if (width != width_) sums_.clear();
    width_ = width;
    stride_ = padded + kVector;
    if (static_cast<std::ptrdiff_t>(sums_.size()) < index(length)) {
        sums_.resize(index(length), kInfinity);
    }
    for (int step = length - 1; step >= 0; --step) {
        const float* errors = error + step * along;
        float* sums = &sums_[index(step)];
        if (step == length - 1) {
            for (int i = 0; i < width; ++i) sums[i] = errors[i * across];
            continue;
        }
        const float* later = sums + stride_;
        TEXCORE_SIMD
        for (int i = 0; i < width; ++i) {
            sums[i] = errors[i * across] + smaller(later[i], smaller(later[i - 1], later[i + 1]));
        }
    }
}

int BoundaryCut::Band::best_start() const {
    const float* sums = (*this)[0];
    return static_cast<int>(std::min_element(sums, sums + width_) - sums);
}

// Where the best path through `offset` at `step` goes next. Ties keep it straight.
int BoundaryCut::Band::next(int step, int offset) const {
    const float* sums = (*this)[step + 1];
    const int sideways = sums[offset - 1] <= sums[offset + 1] ? offset - 1 : offset + 1;
    return sums[sideways] < sums[offset] ? sideways : offset;
}

float BoundaryCut::vertical_error(Grid<const float> error, int first_col, int cols) {
    vertical_.accumulate(error[0] + first_col, error.size.rows, error.size.cols, cols, 1);
    return vertical_[0][vertical_.best_start()];
}

float BoundaryCut::horizontal_error(Grid<const float> error, int first_row, int rows) {
    horizontal_.accumulate(error[first_row], error.size.cols, 1, rows, error.size.cols);
    return horizontal_[0][horizontal_.best_start()];
}

float BoundaryCut::cut(Grid<const float> error, int left, int top, Grid<std::uint8_t> take_new) {
    const Size size = error.size;
    std::fill_n(take_new.data, size.area(), std::uint8_t{1});
    float total = 0;
    Point start;  // of the path or, in an L, of both its arms
    if (left > 0) {
        total = vertical_error(error, 0, left);
        start = {0, vertical_.best_start()};
    }
    if (top > 0) {
        total = horizontal_error(error, 0, top);
        start = {horizontal_.best_start(), 0};
    }
    if (left > 0 && top > 0) {
        total = kInfinity;
        for (int i = 0; i < std::min(left, top); ++i) {
            const float through = vertical_[i][i] + horizontal_[i][i] - error[i][i];
            if (through < total) {
                total = through;
                start = {i, i};
            }
        }
        for (int row = 0; row < start.row; ++row) std::fill_n(take_new[row], start.col, 0);
    }
    for (int row = start.row, col = start.col; left > 0 && row < size.rows; ++row) {
        std::fill_n(take_new[row], col, 0);
        if (row + 1 < size.rows) col = vertical_.next(row, col);
    }
    for (int col = start.col, row = start.row; top > 0 && col < size.cols; ++col) {
        for (int above = 0; above < row; ++above) take_new[above][col] = 0;
        if (col + 1 < size.cols) row = horizontal_.next(col, row);
    }
    return total;
}

}  // namespace texcore
