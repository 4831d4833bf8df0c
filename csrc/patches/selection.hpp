// Chooses atlas patches for places on the output.
#pragma once

#include <cstdint>
#include <vector>

#include "patches/cut_estimate.hpp"
#include "patches/repetition.hpp"
#include "patches/source_map.hpp"
#include "search/patch_search.hpp"

namespace texcore {

// Errors and costs are squared differences of pixel values, averaged over the matched pixels.
struct SelectionParams {
    double tolerance;
    int candidates;  // how many to rank by their cuts; 0 draws among the nearest, as in the paper
    int tries;       // how many of them to return
    int band_rows, band_cols;
    float inner_weight;  // of placed pixels further than the band from the patch's sides
    float fixed_weight;  // of pixels that no patch may cover
    float provisional_weight;
    float guide_weight;  // of the guides' mean error, against 1 for the texture's
    float cut_weight;
    Objects objects;
    float mirror_cost;
    float repeat_cost, copy_cost;  // see RepetitionCheck::Repetition
    float free_copy;  // the area, in patches, to which a verbatim copy grows at no cost
    int period_rows, period_cols;  // see RepetitionCheck::repetition_of
    bool realigns;  // whether to shift each chosen patch to where it fits best, whatever the costs
};

// The atlas at 1 / `reduction` of its size. It may have more planes, the last of which are guides.
struct SearchSpace {
    Planes planes;
    Grid<const std::uint8_t> allowed;
    int reduction = 1;
    // If the atlas holds turned or mirrored copies, this gives for each of its full-size pixels the
    // pixel of the original that it shows. Otherwise it is empty.
    Grid<const std::int32_t> upright;
    Planes targets;  // what the guides should be on the output, also reduced
};

class Selector {
  public:
    // The arrays must outlive the selector.
    Selector(const Fftw& fftw, Planes atlas, Grid<const std::uint8_t> allowed, Size patch,
             const SearchSpace& space, const SelectionParams& params, int threads);

    // Writes `tries` corners for each place, best first. A corner's extra cost is the sum of the
    // `penalties` planes, each times the place's own entry of `factors`. Only reads the output.
    void select(const SourceMap& output, const Point* places, const std::uint64_t* seeds, int count,
                Planes penalties, const float* factors, Point* chosen);

  private:
    struct Scratch {
        Window window;
        std::vector<std::int32_t> source;
        std::vector<std::uint8_t> state;
        Floats values, weights, penalty;
        PatchSearch::Scratch search;
        CutEstimate cut;
        RepetitionCheck repetition_check;
    };

    Size band() const;
    float read_texture(Scratch& scratch) const;
    float read_guides(Point place, Axes tileable, float texture_weight, Scratch& scratch) const;
    std::vector<Match> rank(const Query& query, std::uint64_t seed, Scratch& scratch) const;

    Planes atlas_;
    Grid<const std::uint8_t> allowed_;
    Size patch_, reduced_patch_;
    SearchSpace space_;
    SelectionParams params_;
    PatchSearch search_;
    std::vector<Scratch> scratch_;
};

}  // namespace texcore
