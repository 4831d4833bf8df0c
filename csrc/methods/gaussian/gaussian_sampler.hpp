// Fills the output with new patches, each drawn from the Gaussian of its nearest neighbours.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "cut/boundary_cut.hpp"
#include "cut/graph_cut.hpp"
#include "methods/gaussian/cut_blending.hpp"
#include "methods/gaussian/local_gaussian.hpp"
#include "methods/gaussian/shortlist_search.hpp"
#include "patches/source_map.hpp"
#include "search/patch_search.hpp"

namespace texcore {

enum Join : int { kOverwrite, kAverage, kMinimumCut };

// At a finer scale, `base` is the coarser result, upsampled. `matched` then holds the exemplar's
// planes followed by their low frequencies, and `drawn` holds their high frequencies. At the
// coarsest scale both are the exemplar, unless it has a `base` to guide it too.
// `base` and `matched` may end with further planes, which only guide the search.
struct SamplerSources {
    Planes matched, drawn, base;
    Descriptors descriptors;  // if there are any, the search is approximate and ignores spacing
};

// Departures from the paper, whose own values are in brackets.
struct SamplerTuning {
    int spacing;         // the least distance between two neighbours' corners [1]
    float base_weight;   // of the second term of eq. 14 [1]
    bool adds_base;      // else `base` only guides the search, and `drawn` is the exemplar [true]
    float blend_radius;  // how far the step across a cut is spread, or 0 to leave it [0]
    bool cuts_by_graph;  // even where a path could cut [false]
};

class GaussianSampler {
  public:
    // The arrays must outlive the sampler.
    GaussianSampler(const Fftw& fftw, const SamplerSources& sources, Size patch, int neighbours,
                    const PatchModel& model, Join join, const SamplerTuning& tuning, int threads);

    // `pixels` has a plane for each channel, and each of the output's sources is its own index.
    // The places must neither overlap nor touch. `penalty` is a cost for each corner and matched
    // pixel, or null. Writes the corners of each place's neighbours.
    void sample(const SourceMap& output, float* pixels, const Point* places,
                const std::uint64_t* seeds, int count, const float* penalty, Point* used);

  private:
    struct Scratch {
        Window window;
        Floats values, weights, known, neighbours, patch, error;
        std::vector<std::uint8_t> take_new;
        PatchSearch::Scratch search;
        ShortlistSearch::Scratch shortlist;
        LocalGaussian gaussian;
        BoundaryCut path;
        CutProblem problem;
        GraphCut graph;
        CutBlending blending;
    };

    float read(Planes pixels, Scratch& scratch) const;
    void draw(const Point* corners, std::uint64_t seed, Scratch& scratch) const;
    void cut(Scratch& scratch) const;
    void write(const SourceMap& output, float* pixels, Scratch& scratch) const;

    SamplerSources sources_;
    Size patch_;
    int neighbours_;
    PatchModel model_;
    Join join_;
    SamplerTuning tuning_;
    std::optional<PatchSearch> search_;  // either this or the next
    std::optional<ShortlistSearch> shortlist_;
    std::vector<Scratch> scratch_;
};

}  // namespace texcore
