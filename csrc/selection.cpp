#include "selection.hpp"

#include "parallel.hpp"

namespace texcore {

Selector::Selector(const Fftw& fftw, Planes atlas, Grid<const std::uint8_t> allowed, Size patch,
                   double tolerance, int threads)
    : atlas_(atlas),
      patch_(patch),
      tolerance_(tolerance),
      search_(fftw, atlas, allowed, patch),
      scratch_(threads) {}

Query Selector::read_query(Scratch& scratch) const {
    scratch.values.resize(atlas_.count * patch_.area());
    scratch.weights.resize(patch_.area());
    for (int row = 0; row < patch_.rows; ++row) {
        const std::int32_t* source = scratch.window.source(row);
        const std::uint8_t* state = scratch.window.state(row);
        float* weights = &scratch.weights[patch_.index(row, 0)];
        for (int col = 0; col < patch_.cols; ++col) weights[col] = is_settled(state[col]);
        for (int plane = 0; plane < atlas_.count; ++plane) {
            float* values = &scratch.values[plane * patch_.area() + patch_.index(row, 0)];
            for (int col = 0; col < patch_.cols; ++col)
                values[col] = atlas_[plane].data[source[col]];
        }
    }
    return {scratch.values.data(), scratch.weights.data(), 1.0f};
}

void Selector::select(const Canvas& canvas, const Point* places, const std::uint64_t* seeds,
                      int count, Point* chosen) {
    parallel_for(count, static_cast<int>(scratch_.size()), [&](int item, int thread) {
        Scratch& scratch = scratch_[thread];
        scratch.window.read(canvas, places[item], patch_);
        chosen[item] =
            search_.draw(read_query(scratch), tolerance_, seeds[item], scratch.search).corner;
    });
}

}  // namespace texcore
