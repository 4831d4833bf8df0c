// How near each point comes to a group of others.
#pragma once

#include "base/views.hpp"

namespace texcore {

// Writes each point's squared distance to the nearest of `rivals`. Both have a row for each
// coordinate and a column for each point.
void nearest_rival(Grid<const float> points, Grid<const float> rivals, float* distances);

}  // namespace texcore
