#include "base/image.hpp"

#include <array>
#include <cmath>
#include <type_traits>

#include "base/random.hpp"
#include "base/simd.hpp"

namespace texcore {
namespace {

constexpr int kSpan = 1024, kStarts = 3072;

// Thresholds stay clear of 0 and 1, so that a rounding error cannot change a whole value.
const auto kThresholds = [] {
    std::array<float, kSpan + kStarts> values{};
    for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] = static_cast<float>(0.03 + 0.94 * random_unit(1, i));
    }
    return values;
}();

void normalise(float* values, int pixels, int channels, float zero, float length) {
    TEXCORE_SIMD
    for (int i = 0; i < pixels; ++i) {
        float* normal = values + i * channels;
        const float x = normal[0] - zero, y = normal[1] - zero, z = normal[2] - zero;
        const float scale = length / std::sqrt(larger(x * x + y * y + z * z, 1e-20f));
        normal[0] = zero + x * scale;
        normal[1] = zero + y * scale;
        normal[2] = zero + z * scale;
    }
}

}  // namespace

void store_row(float* values, const Encoding& encoding, const Image& out, int row) {
    const int count = out.size.cols * out.channels;
    const float low = encoding.low, high = encoding.high;
    if (encoding.length > 0 && out.channels == 3) {  // a constant stride lets the loop vectorise
        vectorised([&] { normalise(values, out.size.cols, 3, encoding.zero, encoding.length); });
    } else if (encoding.length > 0 && out.channels > 3) {
        normalise(values, out.size.cols, out.channels, encoding.zero, encoding.length);
    }
    with_values(out, [&](auto* pixels) {
        using Value = std::remove_pointer_t<decltype(pixels)>;
        for (int start = 0; start < count; start += kSpan) {
            Value* to = pixels + std::ptrdiff_t{row} * count + start;
            const float* from = values + start;
            const float* noise =
                kThresholds.data() + static_cast<int>(kStarts * random_unit(row, start));
            const int length = std::min(kSpan, count - start);
            vectorised([=] {
                TEXCORE_SIMD
                for (int i = 0; i < length; ++i) {
                    const float value = smaller(larger(from[i], low), high);
                    if constexpr (std::is_same_v<Value, float>) {
                        to[i] = value;
                    } else {
                        to[i] = static_cast<Value>(static_cast<int>(value + noise[i]));
                    }
                }
            });
        }
    });
}

}  // namespace texcore
