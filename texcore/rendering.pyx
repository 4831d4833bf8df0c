"""From each pixel's place in the atlas to its value."""

from libc.stdint cimport int32_t, uint8_t

from views cimport CanvasView, FloatGrid, IndexGrid, Planes, Point, Size
from views cimport canvas_of, floats_of, indices_of, planes_of, size_of

import numpy as np


cdef extern from "rendering.hpp" nogil:
    void core_gather "texcore::gather"(const uint8_t*, size_t, IndexGrid, uint8_t*, int) except +
    void core_feather "texcore::feather"(FloatGrid, IndexGrid, float*, int) except +

cdef extern from "healing.hpp" nogil:
    int core_healing_tile "texcore::healing_tile"(float)
    void core_heal "texcore::heal"(Planes, const CanvasView&, float, Point, Size, float*, int) except +
    int core_healing_margin "texcore::healing_margin"(float)


def gather(atlas, const int32_t[:, ::1] source, int threads):
    out = np.empty((source.shape[0], source.shape[1], atlas.shape[2]), atlas.dtype)
    cdef const uint8_t[:, :, ::1] pixels = atlas.view(np.uint8)
    cdef uint8_t[:, :, ::1] written = out.view(np.uint8)
    with nogil:
        core_gather(&pixels[0, 0, 0], pixels.shape[2], indices_of(source), &written[0, 0, 0], threads)
    return out


def feather(const float[:, ::1] atlas, const int32_t[:, ::1] source, int threads):
    cdef float[:, ::1] change = np.empty((source.shape[0], source.shape[1]), np.float32)
    with nogil:
        core_feather(floats_of(atlas), indices_of(source), &change[0, 0], threads)
    return change.base


def healing_tile(float reach):
    return core_healing_tile(reach)


def healing_margin(float reach):
    return core_healing_margin(reach)


def heal(const float[:, :, ::1] atlas, canvas, float reach, start, shape, int threads):
    cdef CanvasView view = canvas_of(canvas)
    cdef float[:, :, ::1] change = np.empty((*shape, len(atlas)), np.float32)
    cdef Point first
    cdef Size part = size_of(shape[0], shape[1])
    first.row, first.col = start
    with nogil:
        core_heal(planes_of(atlas), view, reach, first, part, &change[0, 0, 0], threads)
    return change.base
