// Histograms of the differences between pairs of pixels, by the labels of both.
#pragma once

#include <cstdint>

#include "base/views.hpp"

namespace texcore {

constexpr int kLevels = 32;
// Bin kLevels - 1 + head - tail counts a pair. The last bin is padding.
constexpr int kDifferences = 2 * kLevels;

// The tail lies at `offset` from the head.
struct CliqueType {
    int head_label, tail_label, band;
    Point offset;
};

struct LabelledImage {
    std::uint8_t* levels;  // a plane for each band, below kLevels
    Grid<const std::uint8_t> labels;
    int bands, label_count;
    bool wraps_down, wraps_across;

    Grid<std::uint8_t> band(int index) const {
        return {levels + index * labels.size.area(), labels.size};
    }
};

// Adds to counts[offset][band][head label][tail label][difference], for heads in every
// `row_step`-th row.
void count_differences(const LabelledImage& image, const Point* offsets, int count, int row_step,
                       std::int32_t* counts, int threads);

}  // namespace texcore
