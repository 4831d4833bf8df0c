#include "methods/variational/transport.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "base/parallel.hpp"
#include "base/simd.hpp"

namespace texcore {
namespace {

constexpr int kBins = 4096, kRun = 512;
constexpr int kPart = 1 << 17;  // values for each task

struct Range {
    float low, high;

    Range with(Range other) const { return {std::min(low, other.low), std::max(high, other.high)}; }
};

Range range_of(const float* values, int count) {
    float lows[kLanes], highs[kLanes];
    std::fill_n(lows, kLanes, values[0]);
    std::fill_n(highs, kLanes, values[0]);
    int i = 0;
    for (; i + kLanes <= count; i += kLanes) {
        TEXCORE_SIMD
        for (int j = 0; j < kLanes; ++j) {
            lows[j] = smaller(values[i + j], lows[j]);
            highs[j] = larger(values[i + j], highs[j]);
        }
    }
    Range range{values[0], values[0]};
    for (; i < count; ++i) range = range.with({values[i], values[i]});
    for (int j = 0; j < kLanes; ++j) range = range.with({lows[j], highs[j]});
    return range;
}

// Calls body(values, places, count) for short runs of values, with where each lies among the bins
// of the range. Those of a flat row lie in the middle of one, and NaN lies at 0.
template <class Body>
void for_each_run(float* values, int count, Range range, Body body) {
    const bool is_flat = !(range.high - range.low > 1e-30f);
    const float scale = is_flat ? 0 : (kBins - 1) / (range.high - range.low);
    vectorised([=] {
        float places[kRun];
        for (int first = 0; first < count; first += kRun) {
            const int length = std::min(kRun, count - first);
            TEXCORE_SIMD
            for (int i = 0; i < length; ++i) {
                const float place = (values[first + i] - range.low) * scale + 0.5f;
                places[i] = smaller(larger(place, 0), kBins - 0.5f);
            }
            body(values + first, places, length);
        }
    });
}

}  // namespace

void steps_to_histogram(Grid<float> values, Grid<const float> reference, int threads) {
    const int length = values.size.cols, per_row = (length + kPart - 1) / kPart;
    const int parts = values.size.rows * per_row;
    const auto for_each_part = [&](auto body) {
        parallel_for(parts, threads, [&](int part, int) {
            const int row = part / per_row, first = part % per_row * kPart;
            body(part, row, values[row] + first, std::min(kPart, length - first));
        });
    };

    std::vector<Range> ranges(parts);
    for_each_part(
        [&](int part, int, float* own, int count) { ranges[part] = range_of(own, count); });
    for (int part = 0; part < parts; ++part) {
        Range& of_row = ranges[part - part % per_row];
        of_row = of_row.with(ranges[part]);
    }

    std::vector<std::array<int, kBins>> counts(parts);
    for_each_part([&](int part, int row, float* own, int count) {
        int* bins = counts[part].data();
        for_each_run(own, count, ranges[row * per_row], [=](float*, const float* places, int size) {
            for (int i = 0; i < size; ++i) ++bins[static_cast<int>(places[i])];
        });
    });

    for_each_part([&](int, int row, float* own, int count) {
        std::array<float, kBins + 1> ranks{};  // in the reference, at the edges of the bins
        const double ratio = double(reference.size.cols) / length;
        for (int bin = 0, below = 0; bin < kBins; ++bin) {
            for (int i = 0; i < per_row; ++i) below += counts[row * per_row + i][bin];
            ranks[bin + 1] = static_cast<float>(below * ratio);
        }
        const float *edges = ranks.data(), *targets = reference[row];
        const int last = reference.size.cols - 1;
        const auto step = [=](float* run, const float* places, int size) {
            TEXCORE_SIMD
            for (int i = 0; i < size; ++i) {
                const int bin = static_cast<int>(places[i]);
                const float share = places[i] - float(bin);
                const int rank =
                    static_cast<int>(edges[bin] + share * (edges[bin + 1] - edges[bin]));
                run[i] = targets[rank < last ? rank : last] - run[i];
            }
        };
        for_each_run(own, count, ranges[row * per_row], step);
    });
}

}  // namespace texcore
