#include "cut_estimate.hpp"

#include <algorithm>

namespace texcore {
namespace {

// Over a half, so that the end of one side's overlap does not pass for the next side's.
constexpr double kPlacedShare = 0.6;

bool borders_unfixed(Grid<const std::uint8_t> state, int row, int col) {
    for (const Point step : {Point{0, 1}, Point{1, 0}, Point{0, -1}, Point{-1, 0}}) {
        if (!state.size.contains(row + step.row, col + step.col)) continue;
        if (state[row + step.row][col + step.col] < kFixed) return true;
    }
    return false;
}

}  // namespace

void CutEstimate::prepare(Planes values, Grid<const std::uint8_t> state, Size band) {
    const Size size = state.size;
    values_ = values;
    band_ = band;
    border_.clear();
    placed_.resize(size.area());
    placed_cols_.assign(size.rows, 0);
    for (int row = 0; row < size.rows; ++row) {
        for (int col = 0; col < size.cols; ++col) {
            placed_[size.index(row, col)] = state[row][col] == kPlaced;
            if (state[row][col] == kPlaced) placed_cols_[row] = col + 1;
            if (state[row][col] == kFixed && borders_unfixed(state, row, col)) {
                border_.push_back({row, col});
            }
        }
    }
    const auto mostly_placed = [&](Point first, Size part) {
        std::ptrdiff_t placed = 0;
        for (int row = first.row; row < first.row + part.rows; ++row) {
            placed +=
                std::count(state[row] + first.col, state[row] + first.col + part.cols, kPlaced);
        }
        return placed > kPlacedShare * part.area();
    };
    left_ = mostly_placed({0, 0}, {size.rows, band.cols});
    right_ = mostly_placed({0, size.cols - band.cols}, {size.rows, band.cols});
    top_ = mostly_placed({0, 0}, {band.rows, size.cols});
    bottom_ = mostly_placed({size.rows - band.rows, 0}, {band.rows, size.cols});
}

float CutEstimate::mean_error(Planes image, Point corner) {
    const Size size = values_.size;
    error_.assign(size.area(), 0.0f);
    vectorised([&] {
        for (int row = 0; row < size.rows; ++row) {
            const float* placed = &placed_[size.index(row, 0)];
            float* error = &error_[size.index(row, 0)];
            const int cols = placed_cols_[row];
            for (int plane = 0; plane < values_.count; ++plane) {
                const float* old = values_[plane][row];
                const float* patch = image[plane][corner.row + row] + corner.col;
                TEXCORE_SIMD
                for (int col = 0; col < cols; ++col) {
                    error[col] += placed[col] * (old[col] - patch[col]) * (old[col] - patch[col]);
                }
            }
        }
    });
    const Grid<const float> error{error_.data(), size};
    float total = 0;
    if (left_) total += paths_.vertical_error(error, 0, band_.cols);
    if (right_) total += paths_.vertical_error(error, size.cols - band_.cols, band_.cols);
    if (top_) total += paths_.horizontal_error(error, 0, band_.rows);
    if (bottom_) total += paths_.horizontal_error(error, size.rows - band_.rows, band_.rows);
    for (int plane = 0; plane < values_.count; ++plane) {
        for (const Point at : border_) {
            const float difference = values_[plane][at.row][at.col] -
                                     image[plane][corner.row + at.row][corner.col + at.col];
            total += difference * difference;
        }
    }
    const int length = (left_ + right_) * size.rows + (top_ + bottom_) * size.cols +
                       static_cast<int>(border_.size());
    return total / static_cast<float>(std::max(length, 1));
}

}  // namespace texcore
