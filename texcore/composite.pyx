"""Pair statistics of labelled images, and the samplers that reproduce them."""

from libc.stdint cimport int32_t, uint8_t, uint64_t
from libcpp.memory cimport unique_ptr

from views cimport ByteGrid, Grid, Point, bytes_of, size_of

import numpy as np


cdef extern from "methods/composite/gibbs.hpp" namespace "texcore" nogil:
    const int kLevels, kDifferences
    cdef cppclass CliqueType:
        pass
    cdef cppclass LabelledImage:
        uint8_t* levels
        ByteGrid labels
        int bands, label_count
        bint wraps_down, wraps_across
    cdef cppclass Potentials "texcore::Tables<const float>":
        const float* marginal
        const float* same_pixel
        const float* difference
    cdef cppclass Counts "texcore::Tables<std::int32_t>":
        int32_t* marginal
        int32_t* same_pixel
        int32_t* difference
    cdef cppclass GibbsSampler:
        GibbsSampler(const LabelledImage&, const CliqueType*, int, const uint8_t*, int) except +
        void set_potentials(Potentials) except +
        int strips()
        void sweep(int, int, uint64_t) except +
        void count(int, Counts) except +
    void core_count "texcore::count_differences"(
        const LabelledImage&, const Point*, int, int, int32_t*, int
    ) except +

cdef extern from "methods/composite/label_annealing.hpp" namespace "texcore" nogil:
    cdef cppclass LayoutAnnealer:
        LayoutAnnealer(Grid[uint8_t], int, bint, const Point*, int, const float*) except +
        void sweep(int, int, float, float, uint64_t) except +
        double energy()

LEVELS, DIFFERENCES = kLevels, kDifferences


cdef LabelledImage view_of(image) except *:
    cdef uint8_t[:, :, ::1] levels = image.levels
    cdef LabelledImage view
    view.levels, view.bands = &levels[0, 0, 0], <int>levels.shape[0]
    view.labels, view.label_count = bytes_of(image.labels), image.label_count
    view.wraps_down, view.wraps_across = np.broadcast_to(image.tileable, 2).tolist()
    return view


def count_differences(image, const int32_t[:, ::1] offsets, int row_step, int threads):
    cdef LabelledImage view = view_of(image)
    shape = len(offsets), view.bands, view.label_count, view.label_count, kDifferences
    cdef int32_t[:, :, :, :, ::1] counts = np.zeros(shape, np.int32)
    with nogil:
        core_count(
            view, <const Point*>&offsets[0, 0], <int>offsets.shape[0], row_step, &counts[0, 0, 0, 0, 0], threads
        )
    return counts.base


cdef class Sampler:
    cdef unique_ptr[GibbsSampler] core
    cdef object borrowed  # keeps alive the arrays that the core points into

    def __init__(self, image, const int32_t[:, ::1] types, const uint8_t[:, ::1] knits, int threads):
        self.borrowed = image
        self.core.reset(new GibbsSampler(
            view_of(image), <const CliqueType*>&types[0, 0], <int>types.shape[0], &knits[0, 0], threads
        ))

    @property
    def strips(self):
        return self.core.get().strips()

    def set_potentials(
        self, const float[:, ::1] marginal, const float[:, ::1] same_pixel, const float[:, ::1] difference
    ):
        cdef Potentials tables
        tables.marginal, tables.same_pixel = &marginal[0, 0], &same_pixel[0, 0]
        tables.difference = &difference[0, 0]
        with nogil:
            self.core.get().set_potentials(tables)

    def sweep(self, int first, int count, uint64_t seed):
        with nogil:
            self.core.get().sweep(first, count, seed)

    def count(
        self, int row_step, int32_t[:, ::1] marginal, int32_t[:, ::1] same_pixel, int32_t[:, ::1] difference
    ):
        cdef Counts tables
        tables.marginal, tables.same_pixel = &marginal[0, 0], &same_pixel[0, 0]
        tables.difference = &difference[0, 0]
        with nogil:
            self.core.get().count(row_step, tables)


cdef class Annealer:
    cdef unique_ptr[LayoutAnnealer] core
    cdef object borrowed  # keeps alive the arrays that the core points into

    def __init__(
        self, uint8_t[:, ::1] labels, bint tileable, const int32_t[:, ::1] offsets, const float[:, :, ::1] wanted
    ):
        cdef Grid[uint8_t] view
        view.data, view.size = &labels[0, 0], size_of(labels.shape[0], labels.shape[1])
        self.borrowed = labels
        self.core.reset(new LayoutAnnealer(
            view, <int>wanted.shape[1], tileable, <const Point*>&offsets[0, 0], <int>offsets.shape[0], &wanted[0, 0, 0]
        ))

    def sweep(self, int first, int rows, float temperature, float chance, uint64_t seed):
        with nogil:
            self.core.get().sweep(first, rows, temperature, chance, seed)

    def energy(self):
        return self.core.get().energy()
