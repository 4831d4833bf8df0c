// How alike the spectra of a photo's parts are, once a perspective is undone.
#pragma once

#include "base/views.hpp"

namespace texcore {

// The mean correlation between two different spectra, of which there must be at least two.
//
// Each is the half of a real image's spectrum whose column frequencies are not negative, with
// frequency zero in the middle row. It is read at the `count` (row, column) `frequencies`, in bins,
// after they are multiplied by its own 2x2 matrix. Beyond its edges, the edge is read.
double agreement(Planes spectra, const float* matrices, const float* frequencies, int count);

}  // namespace texcore
