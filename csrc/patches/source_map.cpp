#include "patches/source_map.hpp"

#include <algorithm>

#include "base/simd.hpp"

namespace texcore {
namespace {

void list_coordinates(int first, int count, int length, bool tileable, std::vector<int>& out) {
    out.resize(count);
    for (int i = 0; i < count; ++i) {
        const int at = first + i;
        out[i] = at >= 0 && at < length ? at : tileable ? wrapped(at, length) : -1;
    }
}

}  // namespace

void Window::read(const SourceMap& output, Point corner, Size size) {
    size_ = size;
    ringed_ = {size.rows + 2, size.cols + 2};
    const Size whole = output.source.size;
    list_coordinates(corner.row - 1, ringed_.rows, whole.rows, output.tileable.vertical, rows_);
    list_coordinates(corner.col - 1, ringed_.cols, whole.cols, output.tileable.horizontal, cols_);
    source_.assign(ringed_.area(), 0);
    state_.assign(ringed_.area(), kOutside);
    for (int start = 0, end = 1; start < ringed_.cols; start = end++) {
        if (cols_[start] < 0) continue;
        while (end < ringed_.cols && cols_[end] == cols_[end - 1] + 1) ++end;
        for (int row = 0; row < ringed_.rows; ++row) {
            if (rows_[row] < 0) continue;
            const std::ptrdiff_t at = ringed_.index(row, start);
            std::copy_n(output.source[rows_[row]] + cols_[start], end - start, &source_[at]);
            std::copy_n(output.state[rows_[row]] + cols_[start], end - start, &state_[at]);
        }
    }
}

void Window::paste(const SourceMap& output, std::int32_t first, int atlas_cols,
                   Grid<const std::uint8_t> take_new) const {
    const int* cols = cols_.data() + 1;
    const int width = size_.cols;
    for (int row = 0; row < size_.rows; ++row, first += atlas_cols) {
        if (rows_[row + 1] < 0) continue;
        std::int32_t* sources = output.source[rows_[row + 1]];
        std::uint8_t* states = output.state[rows_[row + 1]];
        const std::uint8_t* taken = take_new[row];
        if (cols[0] >= 0 && cols[width - 1] == cols[0] + width - 1) {  // clear of the edges
            sources += cols[0];
            states += cols[0];
            TEXCORE_SIMD
            for (int col = 0; col < width; ++col) {
                const std::int32_t source = sources[col];
                const std::uint8_t state = states[col], is_taken = taken[col];
                sources[col] = is_taken ? first + col : source;
                states[col] = is_taken ? std::uint8_t{kPlaced} : state;
            }
            continue;
        }
        for (int col = 0; col < width; ++col) {
            if (!taken[col] || cols[col] < 0) continue;
            sources[cols[col]] = first + col;
            states[cols[col]] = kPlaced;
        }
    }
}

Overlap overlap_of(const Window& window) {
    const Size size = window.size();
    Overlap overlap{size.cols, 0, size.cols, 0};
    std::ptrdiff_t settled = 0;
    for (int row = 0; row < size.rows; ++row) {
        const std::uint8_t* states = window.state(row);
        settled += std::count_if(states, states + size.cols, is_settled);
        int left = 0, right = 0;
        while (left < size.cols && states[left] == kPlaced) ++left;
        while (right < overlap.right && states[size.cols - 1 - right] == kPlaced) ++right;
        overlap.left = std::min(overlap.left, left);
        overlap.right = right;
        overlap.top += left == size.cols && overlap.top == row;
        overlap.bottom = left == size.cols ? overlap.bottom + 1 : 0;
    }
    const Size inner{size.rows - overlap.top, size.cols - overlap.left};
    overlap.is_open = inner.area() > 0 && settled == size.area() - inner.area();
    return overlap;
}

}  // namespace texcore
