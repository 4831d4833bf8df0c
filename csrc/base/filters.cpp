#include "base/filters.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/simd.hpp"

namespace texcore {
namespace {

// From the centre outward.
std::vector<float> gaussian(float sigma) {
    std::vector<float> weights(static_cast<int>(3.5f * sigma + 0.5f) + 1, 1.0f);
    float total = 1;
    for (std::size_t i = 1; i < weights.size(); ++i) {
        weights[i] = static_cast<float>(std::exp(-0.5 * double(i * i) / (sigma * sigma)));
        total += 2 * weights[i];
    }
    for (float& weight : weights) weight /= total;
    return weights;
}

// The line that stands at `at`, or -1 for zeros.
int line_at(int at, int length, Border border) {
    if (at >= 0 && at < length) return at;
    if (border == kZeros) return -1;
    if (border == kRepeated) return wrapped(at, length);
    const int folded = wrapped(at, 2 * length);
    return folded < length ? folded : 2 * length - 1 - folded;
}

// out = the sum over i of weights[|i|] * line(i).
template <class Line>
void convolve(const std::vector<float>& weights, int count, Line line, float* out) {
    vectorised([&] {
        for (int i = 0; i < static_cast<int>(weights.size()); ++i) {
            const float *before = line(-i), *after = line(i), weight = weights[i];
            if (i == 0) {
                TEXCORE_SIMD
                for (int j = 0; j < count; ++j) out[j] = weight * before[j];
            } else {
                TEXCORE_SIMD
                for (int j = 0; j < count; ++j) out[j] += weight * (before[j] + after[j]);
            }
        }
    });
}

}  // namespace

void blur(Grid<const float> plane, float sigma_down, float sigma_across, Border above,
          Border beside, float* out) {
    const Size size = plane.size;
    const std::vector<float> down = gaussian(sigma_down), across = gaussian(sigma_across);
    const int reach = static_cast<int>(across.size()) - 1;
    Floats zeros(size.cols), padded(size.cols + 2 * reach);
    float* line = padded.data() + reach;
    for (int row = 0; row < size.rows; ++row) {
        const auto row_at = [&](int offset) -> const float* {
            const int at = line_at(row + offset, size.rows, above);
            return at < 0 ? zeros.data() : plane[at];
        };
        convolve(down, size.cols, row_at, line);
        for (int i = 1; beside != kZeros && i <= reach; ++i) {
            line[-i] = line[line_at(-i, size.cols, beside)];
            line[size.cols - 1 + i] = line[line_at(size.cols - 1 + i, size.cols, beside)];
        }
        convolve(
            across, size.cols, [&](int offset) { return line + offset; }, out + size.index(row, 0));
    }
}

void stretch(Grid<const float> plane, float scale_down, float scale_across, Border border,
             Grid<float> out) {
    struct Between {
        int first, second;
        float share;
    };
    const auto between = [=](int at, float scale, int length) {
        const float position = (float(at) + 0.5f) * scale - 0.5f, first = std::floor(position);
        return Between{line_at(int(first), length, border), line_at(int(first) + 1, length, border),
                       position - first};
    };
    const int cols = out.size.cols;
    Floats wide(std::size_t(plane.size.rows) * cols);
    for (int col = 0; col < cols; ++col) {
        const Between at = between(col, scale_across, plane.size.cols);
        for (int row = 0; row < plane.size.rows; ++row) {
            const float* values = plane[row];
            wide[std::size_t(row) * cols + col] =
                values[at.first] + at.share * (values[at.second] - values[at.first]);
        }
    }
    for (int row = 0; row < out.size.rows; ++row) {
        const Between at = between(row, scale_down, plane.size.rows);
        const float *above = &wide[std::size_t(at.first) * cols],
                    *below = &wide[std::size_t(at.second) * cols];
        float* values = out[row];
        TEXCORE_SIMD
        for (int col = 0; col < cols; ++col)
            values[col] = above[col] + at.share * (below[col] - above[col]);
    }
}

int label_regions(Grid<const std::uint8_t> mask, std::int32_t* labels) {
    const Size size = mask.size;
    std::fill_n(labels, size.area(), 0);
    std::vector<Point> open;
    int count = 0;
    const auto visit = [&](int row, int col) {
        if (!size.contains(row, col) || !mask[row][col] || labels[size.index(row, col)]) return;
        labels[size.index(row, col)] = count;
        open.push_back({row, col});
    };
    for (int row = 0; row < size.rows; ++row) {
        for (int col = 0; col < size.cols; ++col) {
            if (!mask[row][col] || labels[size.index(row, col)]) continue;
            ++count;
            for (visit(row, col); !open.empty();) {
                const Point at = open.back();
                open.pop_back();
                for (const int step : {-1, 1}) {
                    visit(at.row + step, at.col);
                    visit(at.row, at.col + step);
                }
            }
        }
    }
    return count;
}

void chessboard_distances(Grid<const std::uint8_t> mask, std::int32_t* distances) {
    const Size size = mask.size;
    const Grid<std::int32_t> grid{distances, size};
    for (std::ptrdiff_t i = 0; i < size.area(); ++i)
        distances[i] = mask.data[i] ? 0 : size.rows + size.cols;
    for (const int step : {1, -1}) {
        const int first_row = step > 0 ? 0 : size.rows - 1,
                  first_col = step > 0 ? 0 : size.cols - 1;
        for (int row = first_row; row >= 0 && row < size.rows; row += step) {
            std::int32_t* line = grid[row];
            const std::int32_t* last = row == first_row ? line : grid[row - step];
            for (int col = first_col, run = line[col]; col >= 0 && col < size.cols; col += step) {
                const int nearest = std::min({last[std::max(col - 1, 0)], last[col],
                                              last[std::min(col + 1, size.cols - 1)], run});
                run = line[col] = std::min(line[col], nearest + 1);
            }
        }
    }
}

}  // namespace texcore
