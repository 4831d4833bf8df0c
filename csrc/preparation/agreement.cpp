#include "preparation/agreement.hpp"

#include <cmath>
#include <vector>

#include "base/simd.hpp"

namespace texcore {
namespace {

void sample(Grid<const float> spectrum, const float* matrix, const float* frequencies, int count,
            float* values) {
    const int cols = spectrum.size.cols;
    const float middle = static_cast<float>(spectrum.size.rows / 2);
    const float last_row = static_cast<float>(spectrum.size.rows) - 1.001f;
    const float last_col = static_cast<float>(cols) - 1.001f;
    const float a = matrix[0], b = matrix[1], c = matrix[2], d = matrix[3];
    const float* data = spectrum.data;
    vectorised([=] {
        TEXCORE_SIMD
        for (int i = 0; i < count; ++i) {
            const float down = a * frequencies[2 * i] + b * frequencies[2 * i + 1];
            const float across = c * frequencies[2 * i] + d * frequencies[2 * i + 1];
            const float y = smaller(larger(middle + (across < 0 ? -down : down), 0), last_row);
            const float x = smaller(std::fabs(across), last_col);
            const int row = static_cast<int>(y), col = static_cast<int>(x), at = row * cols + col;
            const float share = x - static_cast<float>(col);
            const float above = data[at] + share * (data[at + 1] - data[at]);
            const float below = data[at + cols] + share * (data[at + cols + 1] - data[at + cols]);
            values[i] = above + (y - static_cast<float>(row)) * (below - above);
        }
    });
}

}  // namespace

double agreement(Planes spectra, const float* matrices, const float* frequencies, int count) {
    // The squared length of a sum of unit vectors holds the product of every pair.
    std::vector<float> values(count), total(count);
    double own = 0;
    for (int part = 0; part < spectra.count; ++part) {
        sample(spectra[part], matrices + 4 * part, frequencies, count, values.data());
        const auto mean =
            static_cast<float>(sum_of(count, [&](auto i) { return values[i]; }) / count);
        for (float& value : values) value -= mean;
        const float squares = dot(values.data(), values.data(), count);
        const float scale = 1 / std::sqrt(squares + 1e-6f);
        for (int i = 0; i < count; ++i) total[i] += scale * values[i];
        own += squares * scale * scale;
    }
    return (dot(total.data(), total.data(), count) - own) / (spectra.count * (spectra.count - 1));
}

}  // namespace texcore
