// How near each point comes to a group of others.
#pragma once

#include "base/views.hpp"

namespace texcore {

// Writes each point's squared distance to the nearest of `samples`. Both have a row for each
// coordinate and a column for each point.
void nearest_distances(Grid<const float> points, Grid<const float> samples, float* distances);

}  // namespace texcore
