#include "elements/watershed.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

namespace texcore {
namespace {

constexpr int kDiagonalStep = 7, kFar = 1 << 28;

// The line beside this one, or this one itself at an edge that does not wrap.
int beside(int line, int step, int count, bool wraps) {
    const int next = line + step;
    return next >= 0 && next < count ? next : wraps ? wrapped(next, count) : line;
}

// One pass of a chamfer transform, downward or upward.
void sweep(Grid<std::int32_t> labels, Grid<std::int32_t> distances, Axes wraps, int step) {
    const auto [rows, cols] = labels.size;
    for (int i = 0, row = step > 0 ? 0 : rows - 1; i < rows; ++i, row += step) {
        const int last_row = beside(row, -step, rows, wraps.vertical);
        for (int j = 0, col = step > 0 ? 0 : cols - 1; j < cols; ++j, col += step) {
            std::int32_t& distance = distances[row][col];
            if (distance <= kStraightStep) continue;
            const auto offer = [&](int from_row, int from_col, int cost) {
                if (distances[from_row][from_col] + cost >= distance) return;
                distance = distances[from_row][from_col] + cost;
                labels[row][col] = labels[from_row][from_col];
            };
            const int last_col = beside(col, -step, cols, wraps.horizontal);
            offer(row, last_col, kStraightStep);
            offer(last_row, col, kStraightStep);
            offer(last_row, last_col, kDiagonalStep);
            offer(last_row, beside(col, step, cols, wraps.horizontal), kDiagonalStep);
        }
    }
}

// The pixels of positive depth, the deepest first.
std::vector<int> deepest_first(const std::int32_t* depths, int count) {
    constexpr int kDeepest = 1 << 14;
    const auto rank = [&](int pixel) { return kDeepest - std::min(depths[pixel], kDeepest); };
    std::vector<int> starts(kDeepest + 2);
    for (int pixel = 0; pixel < count; ++pixel) ++starts[rank(pixel) + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<int> order(starts[kDeepest]);
    for (int pixel = 0; pixel < count; ++pixel) {
        if (depths[pixel] > 0) order[starts[rank(pixel)]++] = pixel;
    }
    return order;
}

}  // namespace

void spread_labels(Grid<std::int32_t> labels, Axes wraps, std::int32_t* distances) {
    std::transform(labels.data, labels.data + labels.size.area(), distances,
                   [](std::int32_t label) { return label ? 0 : kFar; });
    const int rounds = wraps.vertical || wraps.horizontal ? 2 : 1;  // a second crosses the edges
    for (int round = 0; round < rounds; ++round) {
        for (int step : {1, -1}) sweep(labels, {distances, labels.size}, wraps, step);
    }
}

int watershed(Grid<const std::int32_t> depths, Axes wraps, float neck, int least_depth,
              std::int32_t* labels) {
    const auto [rows, cols] = depths.size;
    std::vector<int> parents{0}, peaks{0};  // of each basin; a parent is at least as deep
    const auto root_of = [&](int basin) {
        while (parents[basin] != basin) basin = parents[basin] = parents[parents[basin]];
        return basin;
    };
    std::fill_n(labels, depths.size.area(), 0);
    for (int pixel : deepest_first(depths.data, rows * cols)) {
        const int row = pixel / cols, col = pixel % cols, depth = depths.data[pixel];
        int own = 0, steepest = 0;
        for (int next : {beside(row, -1, rows, wraps.vertical) * cols + col,
                         beside(row, 1, rows, wraps.vertical) * cols + col,
                         row * cols + beside(col, -1, cols, wraps.horizontal),
                         row * cols + beside(col, 1, cols, wraps.horizontal)}) {
            if (!labels[next]) continue;
            int basin = root_of(labels[next]);
            if (own && basin != own) {
                const int shallower = peaks[std::max(basin, own)];
                if (depth >= neck * shallower || shallower < least_depth) {
                    own = basin = parents[std::max(basin, own)] = std::min(basin, own);
                }
            }
            if (depths.data[next] > steepest) own = basin, steepest = depths.data[next];
        }
        if (!own) {
            own = static_cast<int>(parents.size());
            parents.push_back(own);
            peaks.push_back(depth);
        }
        labels[pixel] = own;
    }
    std::vector<int> numbers(parents.size());
    int count = 0;
    for (int basin = 1; basin < static_cast<int>(parents.size()); ++basin) {
        const int root = root_of(basin);
        numbers[basin] = root < basin ? numbers[root] : peaks[basin] >= least_depth ? ++count : 0;
    }
    std::transform(labels, labels + depths.size.area(), labels,
                   [&](std::int32_t basin) { return numbers[basin]; });
    return count;
}

}  // namespace texcore
