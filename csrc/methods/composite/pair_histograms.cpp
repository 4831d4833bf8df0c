#include "methods/composite/pair_histograms.hpp"

#include <algorithm>
#include <cstdlib>
#include <vector>

#include "base/parallel.hpp"
#include "base/simd.hpp"

namespace texcore {

void count_differences(const LabelledImage& image, const Point* offsets, int count, int row_step,
                       std::int32_t* counts, int threads) {
    const Size size = image.labels.size;
    const int labels = image.label_count;
    parallel_for(count * image.bands, threads, [&](int item, int) {
        const Point offset = offsets[item / image.bands];
        const Grid<std::uint8_t> band = image.band(item % image.bands);
        std::int32_t* histograms = counts + std::ptrdiff_t{item} * labels * labels * kDifferences;
        std::vector<std::uint16_t> bins(size.cols);
        const auto count_run = [&](Point head, Point tail, int length) {
            const std::uint8_t *head_labels = image.labels[head.row] + head.col,
                               *tail_labels = image.labels[tail.row] + tail.col,
                               *heads = band[head.row] + head.col,
                               *tails = band[tail.row] + tail.col;
            std::uint16_t* out = bins.data();
            TEXCORE_SIMD
            for (int i = 0; i < length; ++i) {
                out[i] = std::uint16_t((head_labels[i] * labels + tail_labels[i]) * kDifferences +
                                       kLevels - 1 + heads[i] - tails[i]);
            }
            for (int i = 0; i < length; ++i) ++histograms[out[i]];
        };
        for (int row = 0; row < size.rows; row += row_step) {
            const int below =
                image.wraps_down ? wrapped(row + offset.row, size.rows) : row + offset.row;
            if (below < 0 || below >= size.rows) continue;
            if (image.wraps_across) {
                const int shift = wrapped(offset.col, size.cols);
                count_run({row, 0}, {below, shift}, size.cols - shift);
                count_run({row, size.cols - shift}, {below, 0}, shift);
            } else if (const int first = std::max(-offset.col, 0);
                       size.contains(below, first + offset.col) && first < size.cols) {
                count_run({row, first}, {below, first + offset.col},
                          size.cols - std::abs(offset.col));
            }
        }
    });
}

}  // namespace texcore
