#include <cmath>
#include <numeric>

#include "check.hpp"
#include "patches/seams.hpp"
#include "quilt_problem.hpp"

namespace {

double total_of(const PatchResult& work) {
    double total = 0;
    work.each_pair([&](auto p, auto q, int step) {
        if (!is_settled(work.state[p]) || !is_settled(work.state[q])) return;
        for (int plane = 0; plane < work.atlas.count; ++plane) {
            const float* pixels = work.atlas[plane].data;
            total += std::pow(pixels[work.source[p]] - pixels[work.source[q] - step], 2) +
                     std::pow(pixels[work.source[p] + step] - pixels[work.source[q]], 2);
        }
    });
    return total;
}

}  // namespace

TEST_CASE(seam_costs_add_up_to_every_pairs_mismatch) {
    Random random(1);
    for (const int axes : {0, 1, 2, 3}) {
        PatchResult work(random, {19, 23}, {6, 5}, axes);
        for (auto& state : work.state) state = random.between(0, 9) ? kPlaced : kEmpty;
        std::vector<float> costs(5 * 6);
        seam_costs(work.atlas, work.output, 4, {costs.data(), {5, 6}}, 2);
        CHECK_EQ(std::accumulate(costs.begin(), costs.end(), 0.0), total_of(work));
    }
}

TEST_CASE(a_labellings_cost_is_the_change_in_the_seams) {
    Random random(2);
    const Size size{19, 23}, patch{9, 11};
    for (int trial = 0; trial < 200; ++trial) {
        check::context("trial %d", trial);
        PatchResult work(random, size, {6, 5}, trial % 4);
        const Point corner{random.between(-4, 15), random.between(-4, 18)};
        // The patch comes from a brighter part of the atlas. New seams then cost more than old
        // ones, and no old one is truncated.
        const int cols = PatchResult::kAtlas.cols, bright = 45 * cols;
        const std::int32_t first = bright + 2 * cols + random.between(1, 60);
        for (auto& source : work.source) source = source % (bright - 3 * cols) + cols;
        for (int at = bright; at < PatchResult::kAtlas.area(); ++at) work.pixels[at] += 120;
        for (auto& state : work.state) state = random.between(0, 9) ? kPlaced : kEmpty;

        Window window;
        window.read(work.output, corner, patch);
        Floats error;
        CutProblem problem;
        pose_cut(work.atlas, window, first, error, problem);
        std::vector<std::uint8_t> take_new(patch.area());
        for (int row = 0; row < patch.rows; ++row) {
            for (int col = 0; col < patch.cols; ++col) {
                std::uint8_t& label = problem.labels[problem.size.index(row + 1, col + 1)];
                if (label == kFree) label = std::uint8_t(random.between(kOld, kNew));
                take_new[patch.index(row, col)] = label == kNew;
            }
        }
        const double before = total_of(work);
        window.paste(work.output, first, cols, {take_new.data(), patch});
        CHECK_EQ(problem.cost(), total_of(work) - before);
    }
}

TEST_CASE(between_objects_each_side_of_a_seam_is_priced_by_its_depth) {
    Random random(3);
    PatchResult work(random, {19, 23}, {6, 5}, 3);
    std::fill(work.state.begin(), work.state.end(), kPlaced);
    const SeamPlanes atlas(work.atlas, {200, 50});
    const auto price = [&](int a, int b) {
        double error = 50;
        for (int i = 0; i < atlas.count; ++i)
            error += std::pow(atlas[i].data[a] - atlas[i].data[b], 2);
        const double x = atlas.depth()[a] / 200, y = atlas.depth()[b] / 200;
        return a == b ? 0 : error * (0.02 + 0.15 * (x + y) + 0.7 * x * y);
    };
    double wanted = 0;
    work.each_pair([&](auto p, auto q, int step) {
        wanted += price(work.source[p], work.source[q] - step);
        wanted += price(work.source[p] + step, work.source[q]);
    });
    std::vector<float> costs(5 * 6);
    seam_costs(atlas, work.output, 4, {costs.data(), {5, 6}}, 2);
    CHECK(std::abs(std::accumulate(costs.begin(), costs.end(), 0.0) / wanted - 1) < 1e-5);
}
