// The output while it is being made. It holds no colours, only each pixel's place in the atlas,
// which is the image that holds every exemplar, each inside a gutter of one pixel.
#pragma once

#include <cstdint>
#include <cstring>
#include <vector>

#include "base/simd.hpp"
#include "base/views.hpp"

namespace texcore {

enum State : std::uint8_t {
    kEmpty,        // a patch must cover it
    kProvisional,  // a patch must cover it, and should resemble it
    kPlaced,       // a cut decides whether a patch covers it
    kFixed,        // no patch may cover it
    kOutside,      // beyond the output's edge, in a window
};

inline bool is_settled(std::uint8_t state) { return state == kPlaced || state == kFixed; }

// The axes along which an output repeats.
struct Axes {
    bool vertical = false;    // the top row follows the bottom one
    bool horizontal = false;  // the left column follows the right one
};

// How a seam is priced between objects, such as stones. By default there are none.
struct Objects {
    float deepest = 0;  // the value of the last plane in the middle of an object, or 0 for none
    float toll = 0;     // what it costs to cut an object, however well the colours match
};

// The planes by which seams are priced.
struct SeamPlanes : Planes {
    Objects objects;

    SeamPlanes(Planes planes = {}, Objects pricing = {}) : Planes(planes), objects(pricing) {}
    const float* depth() const { return (*this)[count - 1].data; }

    // A seam in a gap of either side looks like one object lying over another, and costs little.
    float priced(float error, float depth, float other_depth) const {
        const float a = depth / objects.deepest, b = other_depth / objects.deepest;
        return (error + objects.toll) * (0.02f + 0.15f * (a + b) + 0.7f * a * b);
    }
};

struct SourceMap {
    Grid<std::int32_t> source;
    Grid<std::uint8_t> state;
    Axes tileable;
};

// A copy of the part of the output under a patch, with a ring of one pixel around it. The ring has
// the row and column numbers -1 and `size`.
class Window {
  public:
    void read(const SourceMap& output, Point corner, Size size);

    // Writes the atlas patch that starts at `first` wherever `take_new` is set.
    void paste(const SourceMap& output, std::int32_t first, int atlas_cols,
               Grid<const std::uint8_t> take_new) const;

    Size size() const { return size_; }
    const std::int32_t* source(int row) const { return &source_[ringed_.index(row + 1, 1)]; }
    const std::uint8_t* state(int row) const { return &state_[ringed_.index(row + 1, 1)]; }

  private:
    Size size_, ringed_;
    std::vector<int> rows_, cols_;  // on the output, or -1 beyond its edge
    std::vector<std::int32_t> source_;
    std::vector<std::uint8_t> state_;
};

// Reads each plane's pixels at `count` indices into rows of `out` that are `stride` apart. Most
// indices are consecutive or, where the output is empty, equal, and such runs are copied as
// vectors.
inline void read_pixels(Planes planes, const std::int32_t* at, std::ptrdiff_t count, float* out,
                        std::ptrdiff_t stride) {
    for (std::ptrdiff_t start = 0; start < count; start += kVector) {
        const int length = static_cast<int>(std::min<std::ptrdiff_t>(kVector, count - start));
        const std::int32_t* some = at + start;
        std::int32_t breaks = length < kVector, moves = breaks;
        for (int i = 0; length == kVector && i < kVector; ++i) {
            breaks |= (some[i] - i) ^ some[0];
            moves |= some[i] ^ some[0];
        }
        for (int plane = 0; plane < planes.count; ++plane) {
            const float* from = planes[plane].data;
            float* to = out + plane * stride + start;
            if (!breaks) {
                std::memcpy(to, from + some[0], sizeof(float) * kVector);
            } else if (!moves) {
                std::fill_n(to, kVector, float{from[some[0]]});
            } else {
                for (int i = 0; i < length; ++i) to[i] = from[some[i]];
            }
        }
    }
}

// How many whole columns or rows, from each side of a patch inward, are placed.
struct Overlap {
    int left = 0, top = 0, right = 0, bottom = 0;
    bool is_open = false;  // only the left and top bands are settled, as in a raster scan
};

Overlap overlap_of(const Window& window);

}  // namespace texcore
