"""Choosing patches and stitching them into the output."""

from libc.stdint cimport int32_t, uint64_t
from libcpp.memory cimport unique_ptr

from views cimport (
    ByteGrid, SourceMapView, Fftw, Grid, IndexGrid, Planes, Point, Size,
    bytes_of, source_map_of, indices_of, planes_of, size_of,
)

import numpy as np


cdef extern from "patches/source_map.hpp" namespace "texcore" nogil:
    cdef struct Objects:
        float deepest, toll

cdef extern from "patches/selection.hpp" namespace "texcore" nogil:
    cdef struct SelectionParams:
        double tolerance
        bint realigns
        int candidates, tries, band_rows, band_cols, period_rows, period_cols
        float inner_weight, fixed_weight, provisional_weight, guide_weight, cut_weight
        Objects objects
        float mirror_cost, repeat_cost, copy_cost, free_copy
    cdef cppclass SearchSpace:
        Planes planes, targets
        ByteGrid allowed
        IndexGrid upright
        int reduction
    cdef cppclass CoreSelector "texcore::Selector":
        CoreSelector(const Fftw&, Planes, ByteGrid, Size, const SearchSpace&, const SelectionParams&, int) except +
        void select(
            const SourceMapView&, const Point*, const uint64_t*, int, Planes, const float*, Point*
        ) except +

cdef extern from "patches/stitching.hpp" nogil:
    cdef cppclass SeamPlanes "texcore::SeamPlanes":
        SeamPlanes()
        SeamPlanes(Planes, Objects)
    cdef enum Cut "texcore::Cut":
        pass
    cdef cppclass CoreStitcher "texcore::Stitcher":
        CoreStitcher(SeamPlanes, Size, Cut, int) except +
        void stitch(const SourceMapView&, const Point*, const Point*, int, int) except +

cdef extern from "patches/seams.hpp" nogil:
    void core_seam_costs "texcore::seam_costs"(SeamPlanes, const SourceMapView&, int, Grid[float], int) except +

cdef extern from "patches/stitching.hpp" namespace "texcore":
    const int kEmpty, kProvisional, kPlaced, kFixed, kStraightCut, kPathCut, kGraphCut

EMPTY, PROVISIONAL, PLACED, FIXED = kEmpty, kProvisional, kPlaced, kFixed
STRAIGHT_CUT, PATH_CUT, GRAPH_CUT = kStraightCut, kPathCut, kGraphCut


cdef class Selector:
    cdef unique_ptr[CoreSelector] core
    cdef object borrowed  # keeps alive the arrays that the core points into
    cdef int tries

    def __init__(self, Fftw fftw, atlas, allowed, patch, space, SelectionParams params, int threads):
        cdef SearchSpace view
        view.planes, view.targets = planes_of(space.planes), planes_of(space.targets)
        view.allowed, view.reduction = bytes_of(space.allowed), space.reduction
        view.upright = indices_of(space.upright)
        self.borrowed, self.tries = (atlas, allowed, space), params.tries
        # Keeps the GIL, which is the lock on FFTW's planner.
        self.core.reset(new CoreSelector(
            fftw, planes_of(atlas), bytes_of(allowed), size_of(patch[0], patch[1]), view, params, threads
        ))

    def select(
        self,
        output,
        const int32_t[:, ::1] places,
        const uint64_t[::1] seeds,
        const float[:, :, ::1] penalties,
        const float[:, ::1] factors,
    ):
        cdef SourceMapView view = source_map_of(output)
        cdef int32_t[:, :, ::1] chosen = np.empty((places.shape[0], self.tries, 2), np.int32)
        with nogil:
            self.core.get().select(
                view, <const Point*>&places[0, 0], &seeds[0], <int>places.shape[0],
                planes_of(penalties), &factors[0, 0], <Point*>&chosen[0, 0, 0],
            )
        return chosen.base


cdef class Stitcher:
    cdef unique_ptr[CoreStitcher] core
    cdef object borrowed  # keeps alive the arrays that the core points into

    def __init__(self, atlas, Objects objects, patch, int cut, int threads):
        cdef SeamPlanes planes = SeamPlanes(planes_of(atlas), objects)
        self.borrowed = atlas
        self.core.reset(new CoreStitcher(planes, size_of(patch[0], patch[1]), <Cut>cut, threads))

    def stitch(self, output, const int32_t[:, ::1] places, const int32_t[:, :, ::1] chosen):
        cdef SourceMapView view = source_map_of(output)
        with nogil:
            self.core.get().stitch(
                view, <const Point*>&places[0, 0], <const Point*>&chosen[0, 0, 0],
                <int>chosen.shape[1], <int>places.shape[0],
            )


def seam_costs(const float[:, :, ::1] atlas, Objects objects, output, int cell, int threads):
    cdef SourceMapView view = source_map_of(output)
    cdef float[:, ::1] costs = np.empty([-(-side // cell) for side in output.source.shape], np.float32)
    cdef Grid[float] cells
    cells.data, cells.size = &costs[0, 0], size_of(costs.shape[0], costs.shape[1])
    with nogil:
        core_seam_costs(SeamPlanes(planes_of(atlas), objects), view, cell, cells, threads)
    return costs.base
