#include <cmath>

#include "check.hpp"
#include "methods/composite/gibbs.hpp"
#include "support.hpp"

namespace {

constexpr int kLabels = 2, kBands = 2, kTypeCount = 3;
constexpr CliqueType kTypes[kTypeCount] = {
    {0, 0, 0, {0, 1}}, {0, 1, 1, {1, -2}}, {1, 1, 0, {9, 3}}};
constexpr std::uint8_t kNoKnits[kLabels * kLabels] = {};

template <class T>
struct OwnedTables {
    std::vector<T> marginal = std::vector<T>(kLabels * kBands * kLevels);
    std::vector<T> same_pixel = std::vector<T>(kLabels * kLevels * kLevels);
    std::vector<T> difference = std::vector<T>(kTypeCount * kDifferences);

    template <class View>
    Tables<View> view() {
        return {marginal.data(), same_pixel.data(), difference.data()};
    }
};

struct Field {
    Field(Size size, bool tileable, int threads, OwnedTables<float>& potentials)
        : labels(Random(1).values<std::uint8_t>(size.area(), 0, kLabels - 1)),
          levels(kBands * size.area()),
          image{levels.data(), {labels.data(), size}, kBands, kLabels, tileable, tileable} {
        GibbsSampler sampler(image, kTypes, kTypeCount, kNoKnits, threads);
        sampler.set_potentials(potentials.view<const float>());
        for (int sweep = 0; sweep < 3; ++sweep) sampler.sweep(0, sampler.strips(), sweep);
        sampler.count(1, counts.view<std::int32_t>());
    }

    std::vector<std::int32_t> differences_by_brute_force() const {
        const Size size = image.labels.size;
        std::vector<std::int32_t> found(kTypeCount * kDifferences);
        for (int t = 0; t < kTypeCount; ++t) {
            const CliqueType type = kTypes[t];
            const std::uint8_t* band = image.band(type.band).data;
            for (int head = 0; head < size.area(); ++head) {
                const int row = head / size.cols + type.offset.row;
                const int col = head % size.cols + type.offset.col;
                if (!image.wraps_down && !size.contains(row, col)) continue;
                const auto tail = size.index(wrapped(row, size.rows), wrapped(col, size.cols));
                if (labels[head] != type.head_label || labels[tail] != type.tail_label) continue;
                ++found[t * kDifferences + kLevels - 1 + band[head] - band[tail]];
            }
        }
        return found;
    }

    std::vector<std::uint8_t> labels, levels;
    LabelledImage image;
    OwnedTables<std::int32_t> counts;
};

}  // namespace

TEST_CASE(counts_equal_brute_force_at_any_thread_count) {
    OwnedTables<float> potentials;
    potentials.difference = Random(2).values(kTypeCount * kDifferences, 0, 4);
    for (const Size size : {Size{1, 1}, {1, 7}, {6, 1}, {2, 3}, {40, 21}}) {
        for (const bool tileable : {false, true}) {
            check::context("%dx%d, tileable %d", size.rows, size.cols, tileable);
            const Field field(size, tileable, 1, potentials);
            CHECK(field.counts.difference == field.differences_by_brute_force());
            CHECK(field.levels == Field(size, tileable, 3, potentials).levels);
        }
    }
}

TEST_CASE(levels_follow_their_potentials) {
    OwnedTables<float> potentials;
    for (int i = 0; i < kLabels * kBands * kLevels; ++i) {
        potentials.marginal[i] = std::log(2.0f) * static_cast<float>(i % kLevels);
    }
    const Field field({64, 64}, false, 2, potentials);
    double shares[kLevels] = {};
    for (const int level : field.levels) shares[level] += 1.0 / (kBands * 64 * 64);
    for (int level = 0; level < kLevels; ++level) {
        CHECK_NEAR(shares[level], std::pow(0.5, level + 1), 0.02);
    }
}
