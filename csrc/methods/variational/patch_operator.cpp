#include "methods/variational/patch_operator.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "base/parallel.hpp"
#include "base/simd.hpp"

namespace texcore {
namespace {

constexpr int kBand = 32;

// The patch's values, which are written to `out` unless they are just an atom's.
const float* decoded(Grid<const float> atoms, const Codes& codes, int patch, float* out) {
    if (codes.atoms.size.cols == 1 && codes.atoms[patch][0] >= 0 && codes.weights[patch][0] == 1) {
        return atoms[codes.atoms[patch][0]];
    }
    const int length = atoms.size.cols;
    std::fill_n(out, length, 0.0f);
    for (int slot = 0; slot < codes.atoms.size.cols; ++slot) {
        if (codes.atoms[patch][slot] < 0) continue;
        const float *atom = atoms[codes.atoms[patch][slot]], weight = codes.weights[patch][slot];
        TEXCORE_SIMD
        for (int i = 0; i < length; ++i) out[i] += weight * atom[i];
    }
    return out;
}

// Four values at a time, since a patch's rows are too short to repay the set-up of a vector loop.
template <bool kAdd>
void transfer_row(const float* from, float* to, int count) {
    int i = 0;
    for (; i + 4 <= count; i += 4) {
        TEXCORE_SIMD
        for (int j = 0; j < 4; ++j) to[i + j] = kAdd ? to[i + j] + from[i + j] : from[i + j];
    }
    for (; i < count; ++i) to[i] = kAdd ? to[i] + from[i] : from[i];
}

}  // namespace

void extract_patches(Planes image, const Point* corners, int count, int side, float* patches) {
    const Size size = image.size;
    for (const Point* corner = corners; corner < corners + count; ++corner) {
        const bool tileable = corner->col + side > size.cols;
        for (int plane = 0; plane < image.count; ++plane) {
            for (int i = 0, row = corner->row; i < side; ++i, patches += side) {
                const float* line = image[plane][row];
                if (!tileable) transfer_row<false>(line + corner->col, patches, side);
                for (int j = 0; tileable && j < side; ++j) {
                    patches[j] = line[(corner->col + j) % size.cols];
                }
                if (++row == size.rows) row = 0;
            }
        }
    }
}

// Each task sums a band of the image's rows, so no two threads share a sum.
void sum_patches(Grid<const float> atoms, const Codes& codes, Grid<const Point> lattice, int side,
                 Size size, float* image, int threads) {
    const int planes = atoms.size.cols / (side * side), width = size.cols + side;
    std::vector<Floats> scratch(threads);
    parallel_for((size.rows + kBand - 1) / kBand, threads, [&](int task, int thread) {
        const int top = task * kBand, rows = std::min(kBand, size.rows - top);
        Floats &band = scratch[thread], spare(atoms.size.cols);
        band.assign(std::size_t(planes) * rows * width, 0.0f);
        std::vector<std::pair<int, float*>> lines;  // from where in a patch, to which line
        for (int row = 0; row < lattice.size.rows; ++row) {
            lines.clear();
            for (int line = 0; line < planes * side; ++line) {
                const int y = (lattice[row][0].row + line % side) % size.rows - top;
                if (y < 0 || y >= rows) continue;
                lines.emplace_back(line * side, &band[std::size_t(line / side * rows + y) * width]);
            }
            if (lines.empty()) continue;
            vectorised([&] {
                for (int col = 0; col < lattice.size.cols; ++col) {
                    const float* patch =
                        decoded(atoms, codes, row * lattice.size.cols + col, spare.data());
                    const int left = lattice[row][col].col;
                    for (const auto& [from, to] : lines)
                        transfer_row<true>(patch + from, to + left, side);
                }
            });
        }
        for (int line = 0; line < planes * rows; ++line) {
            const float* from = &band[std::size_t(line) * width];
            float* to = image + line / rows * size.area() + size.index(top + line % rows, 0);
            std::copy_n(from, size.cols, to);
            for (int x = size.cols; x < width; ++x) to[x % size.cols] += from[x];
        }
    });
}

}  // namespace texcore
