// The places and outlines of numbered regions, on a picture that may wrap.
#pragma once

#include <cstdint>

#include "patches/source_map.hpp"

namespace texcore {

constexpr int kSectors = 32;

// Each array has an entry for every label, 0 included, and starts as zeros.
struct Shapes {
    std::int32_t* areas;
    float* centres;  // row and column, inside the picture
    float* boxes;    // top, left, bottom and right, from the centre
    float* sectors;  // the area that lies in each direction from the centre
};

// A region may not reach round more than half of a picture that wraps.
void measure_shapes(Grid<const std::int32_t> labels, int count, Axes wraps, const Shapes& shapes);

// For each label, the key that most of its pixels have, if any has a majority, and how many do.
void commonest_keys(const std::int32_t* labels, const std::int64_t* keys, std::ptrdiff_t size,
                    std::int64_t* commonest, std::int32_t* votes, int count);

}  // namespace texcore
