"""Choosing patches and stitching them into a canvas."""

from libc.stdint cimport int32_t, uint8_t, uint64_t
from libcpp.memory cimport unique_ptr

from views cimport ByteGrid, Fftw, Grid, Planes, Point, Size, bytes_of, planes_of, size_of

import numpy as np


cdef extern from "canvas.hpp" nogil:
    cdef cppclass CoreCanvas "texcore::Canvas":
        Grid[int32_t] source
        Grid[uint8_t] state
        bint wraps

cdef extern from "selection.hpp" nogil:
    cdef cppclass CoreSelector "texcore::Selector":
        CoreSelector(const Fftw&, Planes, ByteGrid, Size, double, int) except +
        void select(const CoreCanvas&, const Point*, const uint64_t*, int, Point*) except +

cdef extern from "stitching.hpp" nogil:
    cdef enum Cut "texcore::Cut":
        pass
    cdef cppclass CoreStitcher "texcore::Stitcher":
        CoreStitcher(Planes, Size, Cut, int) except +
        void stitch(const CoreCanvas&, const Point*, const Point*, int) except +


cdef class Canvas:
    cdef CoreCanvas core
    cdef readonly object source, state

    def __init__(self, source, state, bint wraps):
        cdef int32_t[:, ::1] sources = source
        cdef uint8_t[:, ::1] states = state
        self.source, self.state = source, state
        self.core.source.data, self.core.state.data = &sources[0, 0], &states[0, 0]
        self.core.source.size = self.core.state.size = size_of(sources.shape[0], sources.shape[1])
        self.core.wraps = wraps


cdef class Selector:
    cdef unique_ptr[CoreSelector] core
    cdef object borrowed

    def __init__(self, Fftw fftw, atlas, allowed, patch, double tolerance, int threads):
        self.borrowed = atlas, allowed
        # Keeps the GIL, which is the lock on FFTW's planner.
        self.core.reset(new CoreSelector(
            fftw, planes_of(atlas), bytes_of(allowed), size_of(patch[0], patch[1]), tolerance, threads
        ))

    def select(self, Canvas canvas, const int32_t[:, ::1] places, const uint64_t[::1] seeds):
        cdef int32_t[:, ::1] chosen = np.empty((places.shape[0], 2), np.int32)
        with nogil:
            self.core.get().select(
                canvas.core, <const Point*>&places[0, 0], &seeds[0], <int>places.shape[0],
                <Point*>&chosen[0, 0],
            )
        return chosen.base


cdef class Stitcher:
    cdef unique_ptr[CoreStitcher] core
    cdef object borrowed

    def __init__(self, atlas, patch, int cut, int threads):
        self.borrowed = atlas
        self.core.reset(
            new CoreStitcher(planes_of(atlas), size_of(patch[0], patch[1]), <Cut>cut, threads)
        )

    def stitch(self, Canvas canvas, const int32_t[:, ::1] places, const int32_t[:, ::1] chosen):
        with nogil:
            self.core.get().stitch(
                canvas.core, <const Point*>&places[0, 0], <const Point*>&chosen[0, 0],
                <int>places.shape[0],
            )
