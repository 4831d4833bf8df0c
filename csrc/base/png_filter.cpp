#include "base/png_filter.hpp"

#include "base/simd.hpp"

namespace texcore {
namespace {

constexpr std::uint8_t kPaeth = 4;

// Sixteen bits are enough, and fit twice as many values in a vector.
std::int16_t magnitude(std::int16_t value) { return value < 0 ? std::int16_t(-value) : value; }

}  // namespace

void paeth_filter(Grid<const std::uint8_t> lines, int pixel_bytes, std::uint8_t* out) {
    const int length = lines.size.cols;
    for (int row = 1; row < lines.size.rows; ++row, out += length) {
        const std::uint8_t *above = lines[row - 1], *line = lines[row];
        *out++ = kPaeth;
        for (int i = 0; i < pixel_bytes; ++i) out[i] = std::uint8_t(line[i] - above[i]);
        vectorised([=] {
            TEXCORE_SIMD
            for (int i = pixel_bytes; i < length; ++i) {
                const std::uint8_t left = line[i - pixel_bytes], up = above[i],
                                   corner = above[i - pixel_bytes];
                const std::int16_t left_error = magnitude(std::int16_t(up - corner)),
                                   up_error = magnitude(std::int16_t(left - corner)),
                                   corner_error = magnitude(std::int16_t(left + up - 2 * corner));
                const std::uint8_t other = up_error <= corner_error ? up : corner;
                const bool is_left = (left_error <= up_error) & (left_error <= corner_error);
                out[i] = std::uint8_t(line[i] - (is_left ? left : other));
            }
        });
    }
}

}  // namespace texcore
