// One layer of a convolutional network.
#pragma once

#include "base/views.hpp"

namespace texcore {

struct Layer {
    const float* weights = nullptr;  // [side][side][inputs][outputs]
    const float* bias = nullptr;
    int side = 1, inputs = 0;
    int outputs = 0;  // a multiple of kLanes
    int stride = 1;
    bool rectifies = false;
};

// Both images have their channels last. The input has already been padded, and its rows are
// `input_cols` pixels long.
void convolve(const float* input, int input_cols, const Layer& layer, float* out, Size out_size,
              int threads);

}  // namespace texcore
