#include "elements/courses.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

namespace texcore {

Filling cheapest_filling(const Bricks& bricks, const Stretch& stretch,
                         Grid<const std::int64_t> drawn, const double* jitter) {
    std::vector<double> halfway(bricks.count - 1);
    for (int i = 0; i + 1 < bricks.count; ++i)
        halfway[i] = (bricks.steps[bricks.by_step[i]] + bricks.steps[bricks.by_step[i + 1]]) / 2;
    const auto pixel = [&](double along) {
        return wrapped(static_cast<int>(stretch.start + along), stretch.length);
    };
    const auto cost_of = [&](std::int64_t brick, std::int64_t before, double laid) {
        const double apart =
            stretch.tones[pixel(laid + bricks.steps[brick] / 2)] - bricks.tones[brick];
        const double clash = std::clamp(apart * apart - 0.5, 0.0, 3.0);  // as `Stock.clashes`
        return bricks.prices[brick] + (brick == before ? 1 : 0) + stretch.tone_cost * clash;
    };
    const double shortest = bricks.steps[bricks.by_step[0]],
                 longest = bricks.steps[bricks.by_step[bricks.count - 1]];
    Filling best;
    double least = std::numeric_limits<double>::infinity();
    for (int sequence = 0; sequence < drawn.size.rows; ++sequence) {
        double laid = 0, spent = 0;
        std::int64_t before = -1;
        for (int count = 0; count < drawn.size.cols; ++count) {
            const double missing = stretch.extent + stretch.gap - laid;
            const double room = stretch.most_slack * (count + 2);
            if (missing > shortest - room && missing < longest + room) {
                const double wanted = missing + jitter[drawn.size.index(sequence, count)];
                const auto last =
                    bricks.by_step[std::lower_bound(halfway.begin(), halfway.end(), wanted) -
                                   halfway.begin()];
                const double slack = (missing - bricks.steps[last]) / (count + 2);
                const double cost =
                    (spent + cost_of(last, before, laid)) / (count + 1) + std::abs(slack);
                if (std::abs(slack) < stretch.most_slack && cost < least) {
                    least = cost;
                    best = {sequence, count, static_cast<int>(last), slack};
                }
            }
            const std::int64_t brick = drawn[sequence][count];
            spent += cost_of(brick, before, laid);
            laid += bricks.steps[brick];
            spent += stretch.joint_costs[pixel(laid - stretch.gap / 2)];
            before = brick;
        }
    }
    return best;
}

}  // namespace texcore
