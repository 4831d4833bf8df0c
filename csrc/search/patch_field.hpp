// Overlapping patches on a grid, each of which names the exemplar patch that it copies.
#pragma once

#include <cstdint>

#include "base/views.hpp"
#include "search/nnf.hpp"

namespace texcore {

constexpr int kFieldPatch = 8;  // so that a patch's row is a whole number of vectors
constexpr int kFieldBand = 16;  // rows of patches that one thread searches in order

// A patch that passes the output's last row or column goes on at the first.
struct PatchField {
    Size output;
    const std::int32_t* tops = nullptr;   // on the output, for each row of patches
    const std::int32_t* lefts = nullptr;  // and for each column
    Grid<const Point> corners;            // on the exemplar
};

// A match costs its squared error, the squared distance between the two guides, and its price.
struct FieldCosts {
    Interleaved exemplar;
    Interleaved image;         // continued past its edges as far as the patches reach
    Interleaved their_guide;   // for each corner of the exemplar
    Interleaved our_guide;     // for each patch of the field
    Grid<const float> prices;  // for each corner of the exemplar
};

// One pass of PatchMatch over bands [first, last). Writes each match and its squared error. A band
// sees the others as they were in `field`, so the result does not depend on the thread count.
void improve_field(const PatchField& field, const FieldCosts& costs, int first, int last,
                   bool backward, std::uint64_t seed, Grid<Point> improved, Grid<float> errors,
                   int threads);

// Each output pixel is the mean of the patches over it, weighted by `window` along each axis.
void vote_colours(const PatchField& field, const Interleaved& exemplar, const float* window,
                  float* out, int threads);

// For each output pixel, the exemplar pixel that has the most weight in that mean.
void vote_sources(const PatchField& field, const float* window, Point* out, int threads);

}  // namespace texcore
