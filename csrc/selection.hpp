// Chooses an atlas patch for each place on the canvas.
#pragma once

#include <cstdint>
#include <vector>

#include "canvas.hpp"
#include "patch_search.hpp"

namespace texcore {

class Selector {
  public:
    // The arrays must outlive the selector.
    Selector(const Fftw& fftw, Planes atlas, Grid<const std::uint8_t> allowed, Size patch,
             double tolerance, int threads);

    // Only reads the canvas, so any places may share a batch.
    void select(const Canvas& canvas, const Point* places, const std::uint64_t* seeds, int count,
                Point* chosen);

  private:
    struct Scratch {
        Window window;
        Floats values, weights;
        PatchSearch::Scratch search;
    };

    Query read_query(Scratch& scratch) const;

    Planes atlas_;
    Size patch_;
    double tolerance_;
    PatchSearch search_;
    std::vector<Scratch> scratch_;
};

}  // namespace texcore
