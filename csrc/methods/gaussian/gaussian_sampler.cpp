#include "methods/gaussian/gaussian_sampler.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "base/random.hpp"
#include "patches/seams.hpp"

namespace texcore {
namespace {

// In a tileable output with an overlap of half a patch, the first and last patches of a row or
// column meet with no gap between them. The cut cannot see that seam and would keep it, so the new
// patch is made to cover it. The patch before has covered its first half.
void cover_the_join(const Window& window, CutProblem& problem) {
    const Size size = window.size();
    const auto cover = [&](Point p, Point q) {
        if (window.source(q.row)[q.col] > window.source(p.row)[p.col]) return;
        for (const Point at : {p, q}) {
            if (window.state(at.row)[at.col] != kPlaced) return;
        }
        for (const Point at : {p, q}) {
            problem.labels[problem.size.index(at.row + 1, at.col + 1)] = kNew;
        }
    };
    for (int row = 0; row < size.rows; ++row) {
        for (int col = 0; col < size.cols; ++col) {
            if (row >= size.rows / 2 && col > 0) cover({row, col - 1}, {row, col});
            if (col >= size.cols / 2 && row > 0) cover({row - 1, col}, {row, col});
        }
    }
}

}  // namespace

GaussianSampler::GaussianSampler(const Fftw& fftw, const SamplerSources& sources, Size patch,
                                 int neighbours, const PatchModel& model, Join join,
                                 const SamplerTuning& tuning, int threads)
    : sources_(sources),
      patch_(patch),
      neighbours_(neighbours),
      model_(model),
      join_(join),
      tuning_(tuning),
      scratch_(threads) {
    if (sources.descriptors.length > 0) {
        shortlist_.emplace(sources.matched, patch, sources.descriptors, threads);
    } else {
        search_.emplace(fftw, sources.matched, patch, sources.base.count);
    }
}

// The query of eq. 14, times the size of the overlap. Returns the weight of either of its terms.
float GaussianSampler::read(Planes pixels, Scratch& scratch) const {
    const std::ptrdiff_t area = patch_.area();
    scratch.values.resize(sources_.matched.count * area);
    scratch.weights.resize(2 * area);
    int known = 0;
    for (int row = 0; row < patch_.rows; ++row) {
        const std::int32_t* at = scratch.window.source(row);
        const std::uint8_t* state = scratch.window.state(row);
        float* weights = &scratch.weights[patch_.index(row, 0)];
        for (int col = 0; col < patch_.cols; ++col) weights[col] = state[col] == kPlaced;
        known += static_cast<int>(std::count(state, state + patch_.cols, kPlaced));
        float* values = &scratch.values[patch_.index(row, 0)];
        read_pixels(pixels, at, patch_.cols, values, area);
        read_pixels(sources_.base, at, patch_.cols, values + pixels.count * area, area);
    }
    const float weight = static_cast<float>(known || !sources_.base.count ? known : area);
    std::fill_n(&scratch.weights[area], area,
                tuning_.base_weight * weight / static_cast<float>(area));
    return weight;
}

void GaussianSampler::draw(const Point* corners, std::uint64_t seed, Scratch& scratch) const {
    const Planes drawn = sources_.drawn;
    const std::ptrdiff_t area = patch_.area(), length = drawn.count * area;
    scratch.neighbours.resize(neighbours_ * length);
    float* out = scratch.neighbours.data();
    for (const Point* corner = corners; corner < corners + neighbours_; ++corner) {
        for (int plane = 0; plane < drawn.count; ++plane) {
            for (int row = 0; row < patch_.rows; ++row) {
                out = std::copy_n(drawn[plane][corner->row + row] + corner->col, patch_.cols, out);
            }
        }
    }
    scratch.known.resize(length);
    for (int plane = 0; plane < drawn.count; ++plane) {
        std::copy_n(scratch.weights.data(), area, &scratch.known[plane * area]);
    }
    scratch.patch.assign(scratch.values.begin(), scratch.values.begin() + length);
    scratch.gaussian.draw({scratch.neighbours.data(), {neighbours_, static_cast<int>(length)}},
                          scratch.known.data(), model_, seed, scratch.patch.data());
    if (tuning_.adds_base && sources_.base.count > 0) {
        for (std::ptrdiff_t i = 0; i < length; ++i) scratch.patch[i] += scratch.values[length + i];
    }
}

void GaussianSampler::cut(Scratch& scratch) const {
    const std::ptrdiff_t area = patch_.area();
    scratch.error.assign(area, 0.0f);
    for (std::ptrdiff_t start = 0; start < sources_.drawn.count * area; start += area) {
        for (std::ptrdiff_t i = 0; i < area; ++i) {
            const float difference = scratch.patch[start + i] - scratch.values[start + i];
            scratch.error[i] += difference * difference;
        }
    }
    const Grid<const float> error{scratch.error.data(), patch_};
    const Grid<std::uint8_t> take_new{scratch.take_new.data(), patch_};
    const Overlap overlap = overlap_of(scratch.window);
    // A path ignores the straight edges where the patch ends inside its overlap. The graph does
    // not.
    if (overlap.is_open && !tuning_.cuts_by_graph) {
        scratch.path.cut(error, overlap.left, overlap.top, take_new);
    } else {
        pose_plain_cut(scratch.window, error, scratch.problem);
        cover_the_join(scratch.window, scratch.problem);
        scratch.graph.solve(scratch.problem);
        copy_inside_ring(scratch.problem, take_new);
    }
    if (tuning_.blend_radius > 0) {
        const Planes old{scratch.values.data(), sources_.drawn.count, patch_};
        scratch.blending.blend(scratch.window, old, tuning_.blend_radius, scratch.patch.data(),
                               take_new.data);
    }
}

void GaussianSampler::write(const SourceMap& output, float* pixels, Scratch& scratch) const {
    for (int plane = 0; plane < sources_.drawn.count; ++plane) {
        float* out = pixels + plane * output.state.size.area();
        const float* patch = &scratch.patch[plane * patch_.area()];
        for (int row = 0, i = 0; row < patch_.rows; ++row) {
            const std::int32_t* at = scratch.window.source(row);
            const std::uint8_t* state = scratch.window.state(row);
            for (int col = 0; col < patch_.cols; ++col, ++i) {
                if (!scratch.take_new[i] || state[col] == kOutside) continue;
                const bool averages = join_ == kAverage && state[col] == kPlaced;
                out[at[col]] = averages ? (out[at[col]] + patch[i]) / 2 : patch[i];
                output.state.data[at[col]] = kPlaced;
            }
        }
    }
}

void GaussianSampler::sample(const SourceMap& output, float* pixels, const Point* places,
                             const std::uint64_t* seeds, int count, const float* penalty,
                             Point* used) {
    if (shortlist_) shortlist_->set_penalty(penalty);
    parallel_for(count, static_cast<int>(scratch_.size()), [&](int item, int thread) {
        Scratch& scratch = scratch_[thread];
        scratch.window.read(output, places[item], patch_);
        const float weight = read({pixels, sources_.drawn.count, output.state.size}, scratch);
        const Query query{scratch.values.data(), scratch.weights.data(), 0, penalty, weight};
        Point* corners = used + std::ptrdiff_t{item} * neighbours_;
        if (weight > 0) {
            const auto matches =
                shortlist_
                    ? shortlist_->nearest(query, places[item], neighbours_, scratch.shortlist)
                    : search_->nearest(query, neighbours_, tuning_.spacing, scratch.search);
            // Spacing can leave too few in a small exemplar. Those that were found then repeat.
            for (int i = 0; i < neighbours_; ++i) {
                corners[i] = matches.at(i % matches.size()).corner;
            }
        } else {  // the seed patch
            const Size all = corners_within(sources_.matched.size, patch_);
            const auto index = static_cast<int>(random_bits(seeds[item], 0) % all.area());
            std::fill_n(corners, neighbours_, Point{index / all.cols, index % all.cols});
        }
        draw(corners, seeds[item], scratch);
        scratch.take_new.assign(patch_.area(), 1);
        if (join_ == kMinimumCut) cut(scratch);
        write(output, pixels, scratch);
    });
    for (int item = 0; shortlist_ && item < count; ++item) {
        shortlist_->remember(places[item], used[std::ptrdiff_t{item} * neighbours_]);
    }
}

}  // namespace texcore
