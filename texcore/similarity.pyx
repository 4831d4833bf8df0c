"""How alike the textures around pairs of pixels are."""

from libc.stdint cimport int32_t

from views cimport Grid, Point, Size, size_of

import numpy as np


cdef extern from "similarity.hpp" namespace "texcore" nogil:
    cdef cppclass HistogramField:
        const float* data
        Size size
        int bins
    void core_similarities "texcore::similarities"(
        const HistogramField&, const Point*, float, Grid[float], int
    ) except +

cdef extern from "simd.hpp" namespace "texcore":
    const int kLanes

LANES = kLanes


def similarities(const float[:, :, :, ::1] field, const int32_t[:, ::1] cells, float reach, int threads):
    cdef float[:, ::1] matrix = np.empty((len(cells), len(cells)), np.float32)
    cdef HistogramField view
    cdef Grid[float] out
    view.data, view.bins = &field[0, 0, 0, 0], <int>field.shape[3]
    view.size = size_of(field.shape[0], field.shape[1])
    out.data, out.size = &matrix[0, 0], size_of(matrix.shape[0], matrix.shape[1])
    with nogil:
        core_similarities(view, <const Point*>&cells[0, 0], reach, out, threads)
    return matrix.base
