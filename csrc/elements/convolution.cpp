#include "elements/convolution.hpp"

#include "base/parallel.hpp"
#include "base/simd.hpp"

namespace texcore {
namespace {

// The sums of this many pixels stay in registers while the weights pass through once.
template <int kPixels>
void convolve_pixels(const float* input, int input_cols, const Layer& layer, int first_output,
                     float* out) {
    float sums[kPixels][kLanes];
    for (auto& pixel : sums) std::copy_n(layer.bias + first_output, kLanes, pixel);
    const int run = layer.side * layer.inputs, step = layer.stride * layer.inputs;
    for (int row = 0; row < layer.side; ++row) {
        const float* values = input + std::ptrdiff_t{row} * input_cols * layer.inputs;
        const float* weights = layer.weights + row * run * layer.outputs + first_output;
        for (int i = 0; i < run; ++i, weights += layer.outputs) {
            for (int pixel = 0; pixel < kPixels; ++pixel) {
                const float value = values[pixel * step + i];
                TEXCORE_SIMD
                for (int lane = 0; lane < kLanes; ++lane)
                    sums[pixel][lane] += value * weights[lane];
            }
        }
    }
    const float least = layer.rectifies ? 0 : -kInfinity;
    for (int pixel = 0; pixel < kPixels; ++pixel) {
        float* target = out + pixel * layer.outputs + first_output;
        for (int lane = 0; lane < kLanes; ++lane) target[lane] = larger(sums[pixel][lane], least);
    }
}

}  // namespace

void convolve(const float* input, int input_cols, const Layer& layer, float* out, Size out_size,
              int threads) {
    constexpr int kBlock = 4;
    const Size input_size{0, input_cols};
    parallel_for(out_size.rows, threads, [&](int row, int) {
        vectorised([&] {
            for (int first = 0; first < layer.outputs; first += kLanes) {
                for (int col = 0; col < out_size.cols;) {
                    const float* from =
                        input + input_size.index(row, col) * layer.stride * layer.inputs;
                    float* to = out + out_size.index(row, col) * layer.outputs;
                    if (col + kBlock <= out_size.cols) {
                        convolve_pixels<kBlock>(from, input_cols, layer, first, to);
                        col += kBlock;
                    } else {
                        convolve_pixels<1>(from, input_cols, layer, first, to);
                        ++col;
                    }
                }
            }
        });
    });
}

}  // namespace texcore
