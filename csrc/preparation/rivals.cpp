#include "preparation/rivals.hpp"

#include <algorithm>

#include "base/simd.hpp"

namespace texcore {

void nearest_rival(Grid<const float> points, Grid<const float> rivals, float* distances) {
    constexpr int kRun = 256;  // points at a time, which stay in the cache
    std::fill_n(distances, points.size.cols, kInfinity);
    vectorised([=] {
        for (int start = 0; start < points.size.cols; start += kRun) {
            const int count = std::min(kRun, points.size.cols - start);
            for (int rival = 0; rival < rivals.size.cols; ++rival) {
                float sums[kRun] = {};
                for (int axis = 0; axis < points.size.rows; ++axis) {
                    const float *own = points[axis] + start, other = rivals[axis][rival];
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
