#include <algorithm>
#include <cmath>

#include "check.hpp"
#include "patches/cut_estimate.hpp"
#include "support.hpp"

namespace {

constexpr Size kPatch{7, 8}, kImage{12, 13}, kBand{2, 3};
constexpr Point kCorner{3, 2};

struct Scene {
    explicit Scene(Random& random)
        : old(random.values(2 * kPatch.area(), 0, 20)),
          image(random.values(2 * kImage.area(), 0, 20)),
          state(kPatch.area(), kEmpty) {}

    double error(int row, int col) const {
        const auto p = kPatch.index(row, col),
                   q = kImage.index(kCorner.row + row, kCorner.col + col);
        return std::pow(old[p] - image[q], 2) +
               std::pow(old[kPatch.area() + p] - image[kImage.area() + q], 2);
    }

    float estimate() const {
        CutEstimate cut;
        cut.prepare({old.data(), 2, kPatch}, {state.data(), kPatch}, kBand);
        std::vector<float> padded = image;
        padded.resize(image.size() + kLanes);
        return cut.mean_error(Planes{padded.data(), 2, kImage}, kCorner);
    }

    std::vector<float> old, image;
    std::vector<std::uint8_t> state;
};

// Tries every path from `offset` onward, each step moving at most one pixel sideways.
template <class Error>
double best_path(Error error, int length, int width, int step, int offset) {
    if (offset < 0 || offset >= width) return kInfinity;
    if (step == length) return 0;
    double rest = kInfinity;
    for (const int next : {offset - 1, offset, offset + 1}) {
        rest = std::min(rest, best_path(error, length, width, step + 1, next));
    }
    return error(step, offset) + rest;
}

}  // namespace

TEST_CASE(each_placed_side_adds_its_best_path) {
    Random random(1);
    for (int trial = 0; trial < 40; ++trial) {
        check::context("trial %d", trial);
        Scene scene(random);
        const bool upright = trial % 2;
        const int length = upright ? kPatch.rows : kPatch.cols;
        const int breadth = upright ? kPatch.cols : kPatch.rows;
        const int width = upright ? kBand.cols : kBand.rows,
                  first = trial % 4 / 2 * (breadth - width);
        const auto at = [&](int step, int offset) {
            return upright ? Point{step, first + offset} : Point{first + offset, step};
        };
        const auto error = [&](int i, int j) { return scene.error(at(i, j).row, at(i, j).col); };
        double least = kInfinity;
        for (int offset = 0; offset < width; ++offset) {
            least = std::min(least, best_path(error, length, width, 0, offset));
            for (int step = 0; step < length; ++step) {
                scene.state[kPatch.index(at(step, offset).row, at(step, offset).col)] = kPlaced;
            }
        }
        CHECK_NEAR(scene.estimate(), least / length, 1e-3);
    }
}

TEST_CASE(fixed_pixels_count_along_their_border_only) {
    Random random(2);
    Scene scene(random);
    CHECK_EQ(scene.estimate(), 0);
    std::fill_n(scene.state.begin(), 3 * kPatch.cols, kFixed);
    double total = 0;
    for (int col = 0; col < kPatch.cols; ++col) total += scene.error(2, col);
    CHECK_NEAR(scene.estimate(), total / kPatch.cols, 1e-3);
}
