#include "patches/cut_estimate.hpp"

#include <algorithm>

namespace texcore {
namespace {

// This is over a half, so that the end of one side's overlap is not taken for an overlap on the
// next side.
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
    // Rows are padded to whole vectors, since their ends would otherwise take most of the time.
    const Size padded{size.rows, round_up(size.cols, kVector)};
    size_ = size;
    padded_values_.assign(values.count * padded.area(), 0.0f);
    for (int row = 0; row < values.count * size.rows; ++row) {
        std::copy_n(values[0][row], size.cols, &padded_values_[padded.index(row, 0)]);
    }
    values_ = {padded_values_.data(), values.count, padded};
    band_ = band;
    border_.clear();
    placed_.assign(padded.area(), 0.0f);
    error_.assign(padded.area(), 0.0f);
    placed_cols_.assign(size.rows, 0);
    for (int row = 0; row < size.rows; ++row) {
        for (int col = 0; col < size.cols; ++col) {
            placed_[padded.index(row, col)] = state[row][col] == kPlaced;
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

float CutEstimate::mean_error(SeamPlanes image, Point corner) {
    const Size size = size_, padded = values_.size;
    vectorised([&] {
        for (int row = 0; row < size.rows; ++row) {
            for (int col = 0; col < placed_cols_[row]; col += kVector) {
                float sums[kVector] = {};
                const float* old = values_[0][row] + col;
                const float* patch = image[0][corner.row + row] + corner.col + col;
                for (int plane = 0; plane < values_.count; ++plane) {
                    TEXCORE_SIMD
                    for (int i = 0; i < kVector; ++i) {
                        const float difference =
                            old[plane * padded.area() + i] - patch[plane * image.size.area() + i];
                        sums[i] += difference * difference;
                    }
                }
                if (image.objects.deepest > 0) {
                    const float* old_depth = old + (values_.count - 1) * padded.area();
                    const float* depth = patch + (values_.count - 1) * image.size.area();
                    TEXCORE_SIMD
                    for (int i = 0; i < kVector; ++i) {
                        sums[i] = image.priced(sums[i], old_depth[i], depth[i]);
                    }
                }
                const float* placed = &placed_[padded.index(row, col)];
                float* error = &error_[padded.index(row, col)];
                TEXCORE_SIMD
                for (int i = 0; i < kVector; ++i) error[i] = placed[i] * sums[i];
            }
        }
    });
    const Grid<const float> error{error_.data(), padded};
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
