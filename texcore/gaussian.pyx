"""Patches drawn from the Gaussian of their nearest neighbours."""

from libc.stdint cimport int32_t, uint64_t
from libcpp.memory cimport unique_ptr

from views cimport SourceMapView, Fftw, FloatGrid, Planes, Point, Size, source_map_of, floats_of, planes_of, size_of

import numpy as np


cdef extern from "methods/gaussian/gaussian_sampler.hpp" namespace "texcore" nogil:
    cdef struct PatchModel:
        float variance, theta, spread, lean
        bint most_probable, keeps_known, keeps_contrast
    cdef struct SamplerTuning:
        int spacing
        float base_weight, blend_radius
        bint adds_base, cuts_by_graph
    cdef enum Join:
        pass
    cdef cppclass Descriptors:
        int cell, length
        Planes cells, axes
    cdef cppclass SamplerSources:
        Planes matched, drawn, base
        Descriptors descriptors
    cdef cppclass LocalGaussian:
        void draw(FloatGrid, const float*, const PatchModel&, uint64_t, float*) except +
    cdef cppclass CoreSampler "texcore::GaussianSampler":
        CoreSampler(
            const Fftw&, const SamplerSources&, Size, int, const PatchModel&, Join, const SamplerTuning&, int
        ) except +
        void sample(
            const SourceMapView&, float*, const Point*, const uint64_t*, int, const float*, Point*
        ) except +


cdef extern from "search/similar_patches.hpp" namespace "texcore" nogil:
    cdef cppclass PatchSearch:
        PatchSearch(const Fftw&, Planes, Size) except +
    void find_similar(const PatchSearch&, const Point*, int, int, int, Point*) except +


cdef class SimilarPatches:
    cdef unique_ptr[PatchSearch] core

    def __init__(self, Fftw fftw, planes, int patch):
        # Keeps the GIL, which is the lock on FFTW's planner.
        self.core.reset(new PatchSearch(fftw, planes_of(planes), size_of(patch, patch)))

    def nearest(self, const int32_t[:, ::1] corners, int neighbours, int threads):
        cdef int32_t[:, :, ::1] found = np.empty((corners.shape[0], neighbours, 2), np.int32)
        with nogil:
            find_similar(
                self.core.get()[0], <const Point*>&corners[0, 0], <int>corners.shape[0], neighbours,
                threads, <Point*>&found[0, 0, 0],
            )
        return found.base


cdef class GaussianSampler:
    cdef unique_ptr[CoreSampler] core
    cdef object borrowed  # keeps alive the arrays that the core points into
    cdef int neighbours

    def __init__(
        self, Fftw fftw, matched, drawn, base, patch, int neighbours, PatchModel model, int join,
        SamplerTuning tuning, int threads, descriptors=None
    ):
        cdef SamplerSources sources
        sources.matched, sources.drawn, sources.base = planes_of(matched), planes_of(drawn), planes_of(base)
        if descriptors is not None:
            sources.descriptors.cell, sources.descriptors.length, cells, axes = descriptors
            sources.descriptors.cells, sources.descriptors.axes = planes_of(cells), planes_of(axes)
        self.borrowed, self.neighbours = (matched, drawn, base, descriptors), neighbours
        # Keeps the GIL, which is the lock on FFTW's planner.
        self.core.reset(new CoreSampler(
            fftw, sources, size_of(patch[0], patch[1]), neighbours, model, <Join>join, tuning, threads
        ))

    def sample(
        self,
        output,
        float[:, :, ::1] pixels,
        const int32_t[:, ::1] places,
        const uint64_t[::1] seeds,
        const float[:, ::1] penalty,
    ):
        cdef SourceMapView view = source_map_of(output)
        cdef const float* costs = NULL
        if penalty is not None:
            costs = &penalty[0, 0]
        cdef int32_t[:, :, ::1] used = np.empty((places.shape[0], self.neighbours, 2), np.int32)
        with nogil:
            self.core.get().sample(
                view, &pixels[0, 0, 0], <const Point*>&places[0, 0], &seeds[0], <int>places.shape[0],
                costs, <Point*>&used[0, 0, 0],
            )
        return used.base


def draw(const float[:, ::1] neighbours, known, values, PatchModel model, const uint64_t[::1] seeds):
    shape = seeds.shape[0], neighbours.shape[1]
    cdef const float[::1] mask = np.broadcast_to(known, shape[1]).astype(np.float32)
    cdef float[:, ::1] patches = np.broadcast_to(values, shape).astype(np.float32, order="C")
    cdef LocalGaussian gaussian
    cdef Py_ssize_t i
    with nogil:
        for i in range(seeds.shape[0]):
            gaussian.draw(floats_of(neighbours), &mask[0], model, seeds[i], &patches[i, 0])
    return patches.base
