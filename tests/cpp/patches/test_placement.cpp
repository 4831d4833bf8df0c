// Given one corner of an image, the selector, stitcher and sampler must grow the rest of it back.
#include <numeric>

#include "check.hpp"
#include "methods/gaussian/gaussian_sampler.hpp"
#include "patches/selection.hpp"
#include "patches/stitching.hpp"
#include "support.hpp"

namespace {

constexpr int kPlanes = 3;
constexpr std::uint64_t kSeed = 5;

struct Scene {
    explicit Scene(int side)
        : patch{side, side},
          step(side / 2),
          size{side + 2 * step, side + 3 * step},
          state(size.area(), kEmpty),
          source(size.area()),
          output{{source.data(), size}, {state.data(), size}, false} {
        for (int i = 0; i < side * side; ++i) output.state[i / side][i % side] = kPlaced;
        for (int i = 1; i < 12; ++i) places.push_back({i / 4 * step, i % 4 * step});
    }

    Size patch;
    int step;
    Size size;
    std::vector<std::uint8_t> state;
    std::vector<std::int32_t> source;
    SourceMap output;
    std::vector<Point> places;
};

void check_quilt(int side, Cut cut, int candidates) {
    check::context("side %d, cut %d, %d candidates", side, cut, candidates);
    Scene scene(side);
    const Size framed{scene.size.rows + 2, scene.size.cols + 2};
    const auto pixels = Random(1).values(kPlanes * framed.area(), 0, 255);
    const Planes atlas{pixels.data(), kPlanes, framed};
    const auto original = [&](int i) {
        return static_cast<int>(framed.index(i / scene.size.cols + 1, i % scene.size.cols + 1));
    };
    for (int i = 0; i < scene.size.area(); ++i) {
        if (scene.state[i] == kPlaced) scene.source[i] = original(i);
    }
    const Size corners = corners_within(framed, scene.patch);
    std::vector<std::uint8_t> marks(corners.area());
    for (int row = 1; row < corners.rows - 1; ++row) {
        std::fill_n(&marks[corners.index(row, 1)], corners.cols - 2, std::uint8_t{1});
    }
    const Grid<const std::uint8_t> allowed{marks.data(), corners};
    SelectionParams params{};
    params.candidates = candidates;
    params.tries = 1;
    params.band_rows = params.band_cols = scene.step;
    params.inner_weight = params.fixed_weight = params.cut_weight = 1;
    Selector selector(fftw(), atlas, allowed, scene.patch, {atlas, allowed, 1, {}, {}}, params, 1);
    Stitcher stitcher(atlas, scene.patch, cut, 1);
    for (const Point place : scene.places) {
        Point chosen;
        selector.select(scene.output, &place, &kSeed, 1, {}, nullptr, &chosen);
        CHECK(chosen == Point{place.row + 1, place.col + 1});
        stitcher.stitch(scene.output, &place, &chosen, 1, 1);
    }
    for (int i = 0; i < scene.size.area(); ++i) CHECK_EQ(scene.source[i], original(i));
}

void check_sampling(int side, Join join) {
    check::context("side %d, join %d", side, join);
    Scene scene(side);
    const std::ptrdiff_t area = scene.size.area();
    const auto original = Random(2).values(kPlanes * area, 0, 255);
    const Planes exemplar{original.data(), kPlanes, scene.size};
    std::iota(scene.source.begin(), scene.source.end(), 0);
    auto pixels = original;
    for (int i = 0; i < kPlanes * area; ++i) {
        if (scene.state[i % area] == kEmpty) pixels[i] = 0;
    }
    // With the truth among its neighbours, the most probable patch is the truth.
    const PatchModel model{0.01f, 0, true, false, false, 1, 0};
    GaussianSampler sampler(fftw(), {exemplar, exemplar, {}, {}}, scene.patch, 3, model, join,
                            {1, 1, true, 0, true}, 1);
    for (const Point place : scene.places) {
        Point used[3];
        sampler.sample(scene.output, pixels.data(), &place, &kSeed, 1, nullptr, used);
        CHECK(used[0] == place);
    }
    for (int i = 0; i < kPlanes * area; ++i) CHECK_NEAR(pixels[i], original[i], 0.1);
}

}  // namespace

TEST_CASE(quilting_grows_the_atlas_back) {
    for (const int side : {2, 3, 8, 17}) {
        for (const Cut cut : {kStraightCut, kPathCut, kGraphCut}) {
            for (const int candidates : {0, 4}) check_quilt(side, cut, candidates);
        }
    }
}

TEST_CASE(sampling_grows_the_exemplar_back) {
    for (const int side : {2, 3, 8, 17}) {
        for (const Join join : {kOverwrite, kAverage, kMinimumCut}) check_sampling(side, join);
    }
}
