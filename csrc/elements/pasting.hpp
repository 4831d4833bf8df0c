// Pasting whole elements into a picture that is made of shifted copies of another.
#pragma once

#include <cstdint>

#include "patches/source_map.hpp"

namespace texcore {

// The pixels of element e are `offsets[starts[e]]` up to `offsets[starts[e + 1]]`, from its anchor.
struct Stamps {
    const std::int64_t* starts;
    const Point* offsets;
};

struct Placement {
    std::int32_t element;
    Point place;  // of its anchor
};

// Writes `first + n` to the pixels under placement n, but for those that `is_kept` marks, if given.
void paste(const Stamps& stamps, const Placement* placements, int count, int first,
           const std::uint8_t* is_kept, Axes wraps, Grid<std::int32_t> patches);

}  // namespace texcore
