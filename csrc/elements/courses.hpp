// Choosing, among random sequences of bricks, the one that fills a stretch of a course best.
#pragma once

#include <cstdint>

#include "base/views.hpp"

namespace texcore {

// The bricks that may be laid. A step is a brick's length with one joint.
struct Bricks {
    const double *steps, *prices, *tones;
    const std::int64_t* by_step;  // their numbers, the shortest first
    int count;
};

struct Stretch {
    double start, extent, gap;
    double most_slack;  // by which each joint may be too wide or too narrow
    double tone_cost;
    const double* tones;        // of what lies at each pixel along the course now
    const double* joint_costs;  // of a joint at each such pixel
    int length;                 // of the course, which wraps
};

// The first `count` bricks of one sequence, and then the brick `last`.
struct Filling {
    int sequence = -1;  // or -1 if none fills the stretch
    int count = 0, last = 0;
    double slack = 0;
};

// Each row of `drawn` may stop anywhere, and then ends with the brick that is nearest in length to
// what is missing plus that place's `jitter`. The cost is the mean for one brick, plus the slack.
Filling cheapest_filling(const Bricks& bricks, const Stretch& stretch,
                         Grid<const std::int64_t> drawn, const double* jitter);

}  // namespace texcore
