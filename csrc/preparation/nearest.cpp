#include "preparation/nearest.hpp"

#include <algorithm>

#include "base/simd.hpp"

namespace texcore {

void nearest_distances(Grid<const float> points, Grid<const float> samples, float* distances) {
    constexpr int kRun = 256;  // points at a time, which stay in the cache
    std::fill_n(distances, points.size.cols, kInfinity);
    vectorised([=] {
        for (int start = 0; start < points.size.cols; start += kRun) {
            const int count = std::min(kRun, points.size.cols - start);
            for (int sample = 0; sample < samples.size.cols; ++sample) {
                float sums[kRun] = {};
                for (int axis = 0; axis < points.size.rows; ++axis) {
                    const float *own = points[axis] + start, other = samples[axis][sample];
                    TEXCORE_SIMD
                    for (int i = 0; i < count; ++i) sums[i] += (own[i] - other) * (own[i] - other);
                }
                float* least = distances + start;
                TEXCORE_SIMD
                for (int i = 0; i < count; ++i) least[i] = smaller(least[i], sums[i]);
            }
        }
    });
}

}  // namespace texcore
