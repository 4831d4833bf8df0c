// Parts the solid pixels of a mask into stones, on a picture that may wrap.
#pragma once

#include <cstdint>

#include "patches/source_map.hpp"

namespace texcore {

// Distances count a straight step as this much, and a diagonal one as 7.
constexpr int kStraightStep = 5;

// Gives each pixel whose label is 0 the nearest other label, and writes how far away that was.
void spread_labels(Grid<std::int32_t> labels, Axes wraps, std::int32_t* distances);

// Numbers from 1 the basins of the positive `depths`, and returns their count. Two are one if the
// neck between them is at least `neck` times as deep as the shallower. A basin that is nowhere
// `least_depth` deep gets no number.
int watershed(Grid<const std::int32_t> depths, Axes wraps, float neck, int least_depth,
              std::int32_t* labels);

}  // namespace texcore
