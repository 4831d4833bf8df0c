#include "patches/selection.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "base/random.hpp"
#include "patches/alignment.hpp"

namespace texcore {
namespace {

// Candidates nearer than this are the same patch, shifted.
constexpr int kSpacing = 3;

const float* combine(Planes penalties, const float* factors, Floats& sum) {
    if (penalties.count == 0) return nullptr;
    const std::ptrdiff_t area = penalties.size.area();
    sum.resize(area);
    vectorised([&] {
        for (int plane = 0; plane < penalties.count; ++plane) {
            const float *penalty = penalties[plane].data, factor = factors[plane];
            float* out = sum.data();
            TEXCORE_SIMD
            for (std::ptrdiff_t i = 0; i < area; ++i)
                out[i] = (plane ? out[i] : 0) + factor * penalty[i];
        }
    });
    return sum.data();
}

}  // namespace

Selector::Selector(const Fftw& fftw, Planes atlas, Grid<const std::uint8_t> allowed, Size patch,
                   const SearchSpace& space, const SelectionParams& params, int threads)
    : atlas_(atlas),
      allowed_(allowed),
      patch_(patch),
      reduced_patch_{patch.rows / space.reduction, patch.cols / space.reduction},
      space_(space),
      params_(params),
      search_(fftw, space.planes, space.allowed, reduced_patch_, space.targets.count),
      scratch_(threads) {}

Size Selector::band() const {
    return {std::clamp(params_.band_rows / space_.reduction, 1, reduced_patch_.rows),
            std::clamp(params_.band_cols / space_.reduction, 1, reduced_patch_.cols)};
}

// Returns the sum of the weights.
float Selector::read_texture(Scratch& scratch) const {
    const Size size = reduced_patch_, inset = band();
    const Planes planes = space_.planes;
    const int reduction = space_.reduction, middle = reduction / 2;
    scratch.source.resize(size.area());
    scratch.state.resize(size.area());
    scratch.values.resize(planes.count * size.area());
    scratch.weights.resize(2 * size.area());
    for (int row = 0; row < size.rows; ++row) {
        const std::int32_t* source = scratch.window.source(row * reduction + middle) + middle;
        const std::uint8_t* state = scratch.window.state(row * reduction + middle) + middle;
        const std::ptrdiff_t at = size.index(row, 0);
        if (reduction == 1) {
            std::copy_n(source, size.cols, &scratch.source[at]);
            std::copy_n(state, size.cols, &scratch.state[at]);
        }
        Point from;
        for (int col = 0; reduction > 1 && col < size.cols; ++col) {
            const int full = source[col * reduction];
            scratch.state[at + col] = state[col * reduction];
            // Division is slow, and most pixels go on from the one before.
            if (col > 0 && full == source[(col - 1) * reduction] + reduction) {
                ++from.col;
            } else {
                from = {full / atlas_.size.cols / reduction, full % atlas_.size.cols / reduction};
            }
            scratch.source[at + col] = static_cast<std::int32_t>(
                planes.size.index(std::min(from.row, planes.size.rows - 1),
                                  std::min(from.col, planes.size.cols - 1)));
        }
    }
    vectorised([&] {
        const auto weigh = [&](std::ptrdiff_t first, std::ptrdiff_t count, float placed) {
            const std::uint8_t* state = scratch.state.data() + first;
            float *weights = scratch.weights.data() + first,
                  provisional = params_.provisional_weight;
            const float fixed = params_.fixed_weight;
            TEXCORE_SIMD
            for (std::ptrdiff_t i = 0; i < count; ++i) {
                weights[i] = provisional * (state[i] == kProvisional) +
                             placed * (state[i] == kPlaced) + fixed * (state[i] == kFixed);
            }
        };
        weigh(0, size.area(), 1);
        for (int row = inset.rows; row < size.rows - inset.rows; ++row) {
            weigh(size.index(row, inset.cols), size.cols - 2 * inset.cols, params_.inner_weight);
        }
        read_pixels({planes.data, planes.count - space_.targets.count, planes.size},
                    scratch.source.data(), size.area(), scratch.values.data(), size.area());
    });
    return static_cast<float>(vectorised(
        [&] { return sum_of(size.area(), [&](auto i) { return scratch.weights[i]; }); }));
}

// Returns the sum of the weights.
float Selector::read_guides(Point place, Axes tileable, float texture_weight,
                            Scratch& scratch) const {
    const Planes targets = space_.targets;
    if (targets.count == 0) return 0;
    const Size size = reduced_patch_;
    const auto within = [&](int corner, int offset, int length, bool wraps) {
        const int at = (corner + space_.reduction / 2) / space_.reduction + offset;
        return wraps ? wrapped(at, length) : std::clamp(at, 0, length - 1);
    };
    float* values = &scratch.values[(space_.planes.count - targets.count) * size.area()];
    for (int plane = 0; plane < targets.count; ++plane) {
        for (int row = 0; row < size.rows; ++row) {
            const float* target =
                targets[plane][within(place.row, row, targets.size.rows, tileable.vertical)];
            for (int col = 0; col < size.cols; ++col) {
                *values++ = target[within(place.col, col, targets.size.cols, tileable.horizontal)];
            }
        }
    }
    const float area = static_cast<float>(size.area());
    const float total = params_.guide_weight * (texture_weight > 0 ? texture_weight : area);
    std::fill_n(&scratch.weights[size.area()], size.area(), total / area);
    return total;
}

std::vector<Match> Selector::rank(const Query& query, std::uint64_t seed, Scratch& scratch) const {
    const int reduction = space_.reduction;
    std::vector<Match> matches =
        search_.nearest(query, params_.candidates, kSpacing, scratch.search);
    scratch.cut.prepare({query.values, atlas_.count, reduced_patch_},
                        {scratch.state.data(), reduced_patch_}, band());
    std::uint64_t draws = 0;
    // A candidate that is too dear even with a free cut cannot be among the tries.
    std::vector<float> cheapest(static_cast<std::size_t>(params_.tries), kInfinity);
    for (Match& match : matches) {
        const double jitter = 1 + std::min(params_.tolerance, 1e6) * random_unit(seed, draws++);
        float cost = match.score / query.penalty_scale;
        const auto is_hopeless = [&] { return cost * jitter > cheapest.back(); };
        if (!is_hopeless()) {
            cost += params_.cut_weight *
                    scratch.cut.mean_error({search_.image(), params_.objects}, match.corner);
        }
        if (!is_hopeless()) {
            const Point corner{match.corner.row * reduction, match.corner.col * reduction};
            const auto repetition = scratch.repetition_check.repetition_of(
                corner, kSpacing * reduction - 1, {params_.period_rows, params_.period_cols});
            cost +=
                params_.mirror_cost * mirrors(scratch.window, space_.upright, corner, reduction) +
                params_.repeat_cost * repetition.repeated +
                params_.copy_cost * larger(repetition.continued - params_.free_copy, 0);
        }
        match.score = static_cast<float>(cost * jitter);
        cheapest.back() = smaller(cheapest.back(), match.score);
        std::sort(cheapest.begin(), cheapest.end());
    }
    std::stable_sort(matches.begin(), matches.end(),
                     [](const Match& a, const Match& b) { return a.score < b.score; });
    return matches;
}

void Selector::select(const SourceMap& output, const Point* places, const std::uint64_t* seeds,
                      int count, Planes penalties, const float* factors, Point* chosen) {
    parallel_for(count, static_cast<int>(scratch_.size()), [&](int item, int thread) {
        Scratch& scratch = scratch_[thread];
        scratch.window.read(output, places[item], patch_);
        float weight = read_texture(scratch);
        weight += read_guides(places[item], output.tileable, weight, scratch);
        const Query query{scratch.values.data(), scratch.weights.data(), 1.0f,
                          combine(penalties, factors + item * penalties.count, scratch.penalty),
                          larger(weight, 1)};
        std::vector<Match> best;
        if (params_.candidates > 0 && weight > 0) {
            scratch.repetition_check.read(output, places[item], patch_, atlas_.size.cols);
            best = rank(query, seeds[item], scratch);
        } else {
            best = {search_.draw(query, params_.tolerance, seeds[item], scratch.search)};
        }
        const int reach = std::max(space_.reduction, params_.realigns && weight > 0 ? 2 : 1);
        for (int i = 0; i < params_.tries; ++i) {
            const Point corner = best[std::min<std::size_t>(i, best.size() - 1)].corner;
            chosen[std::ptrdiff_t{item} * params_.tries + i] =
                reach == 1
                    ? corner
                    : align(atlas_, allowed_, scratch.window,
                            {corner.row * space_.reduction, corner.col * space_.reduction}, reach);
        }
    });
}

}  // namespace texcore
