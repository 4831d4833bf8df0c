"""Patches of a periodic image, and their codes in a dictionary."""

from libc.stdint cimport int32_t, uintptr_t
from libcpp.memory cimport unique_ptr

from views cimport FloatGrid, Grid, Planes, Point, Size, floats_of, planes_of, size_of

import numpy as np


cdef extern from "methods/variational/sparse_projection.hpp" namespace "texcore" nogil:
    const int kLanes, kMostSparsity, kPatchBlock
    cdef cppclass Codes:
        Grid[int32_t] atoms
        Grid[float] weights
    cdef cppclass Dictionary:
        FloatGrid atoms, gram
        uintptr_t sgemm
    cdef cppclass Lattice "texcore::Grid<const texcore::Point>":
        const Point* data
        Size size
    cdef cppclass SparseProjection:
        SparseProjection(const Dictionary&, const int32_t*, const Codes&, bint, int) except +
        void load(Planes, const Point*, int, int, int) except +
        bint advance(int) except +
        double back_project() except +

cdef extern from "methods/variational/sparse_coding.hpp" nogil:
    void core_extract "texcore::extract_patches"(Planes, const Point*, int, int, float*) except +
    void core_sum "texcore::sum_patches"(FloatGrid, const Codes&, Lattice, int, Size, float*, int) except +
    void core_pursuit "texcore::orthogonal_pursuit"(const Dictionary&, FloatGrid, const Codes&, int) except +
    void core_update "texcore::update_atoms"(Grid[float], Grid[float], const Codes&, bint) except +

cdef extern from "methods/variational/matching.hpp" namespace "texcore" nogil:
    cdef cppclass Matching:
        FloatGrid patches, atoms
        int atoms_in_a_cell
        bint equal_use
        uintptr_t sgemm
    void core_match "texcore::match_atoms"(const Matching&, int32_t*) except +

cdef extern from "methods/variational/transport.hpp" nogil:
    void core_steps "texcore::steps_to_histogram"(Grid[float], FloatGrid, int) except +

cdef extern from "methods/variational/blocks.hpp" namespace "texcore" nogil:
    cdef cppclass CoreBlocks "texcore::Blocks":
        float* planes
        Size size
        Point corner
        int side
        FloatGrid axes
        uintptr_t sgemm
    void project_blocks(const CoreBlocks&, Grid[float], int) except +
    void move_blocks(const CoreBlocks&, FloatGrid, float, int) except +

LANES, MOST_SPARSITY, PATCH_BLOCK = kLanes, kMostSparsity, kPatchBlock


cdef Grid[float] writable(float[:, ::1] array) noexcept nogil:
    cdef Grid[float] view
    view.data, view.size = &array[0, 0], size_of(array.shape[0], array.shape[1])
    return view


cdef Codes codes_of(codes) except *:
    cdef int32_t[:, ::1] atoms = codes.atoms
    cdef Codes view
    view.weights = writable(codes.weights)
    view.atoms.data, view.atoms.size = &atoms[0, 0], view.weights.size
    return view


cdef Dictionary dictionary_of(dictionary) except *:
    cdef Dictionary view
    view.atoms, view.gram = floats_of(dictionary.atoms), floats_of(dictionary.gram)
    view.sgemm = dictionary.sgemm
    return view


def extract_patches(const float[:, :, ::1] image, const int32_t[:, ::1] corners, int side):
    cdef float[:, ::1] patches = np.empty((len(corners), len(image) * side * side), np.float32)
    with nogil:
        core_extract(
            planes_of(image), <const Point*>&corners[0, 0], <int>corners.shape[0], side, &patches[0, 0]
        )
    return patches.base


def sum_patches(
    const float[:, ::1] atoms, codes, const int32_t[:, :, ::1] lattice, int side, shape, int threads
):
    cdef float[:, :, ::1] image = np.empty((atoms.shape[1] // (side * side), *shape), np.float32)
    cdef Codes view = codes_of(codes)
    cdef Lattice corners
    corners.data, corners.size = <const Point*>&lattice[0, 0, 0], size_of(lattice.shape[0], lattice.shape[1])
    with nogil:
        core_sum(floats_of(atoms), view, corners, side, planes_of(image).size, &image[0, 0, 0], threads)
    return image.base


def match_atoms(
    const float[:, ::1] patches, const float[:, ::1] atoms, int atoms_in_a_cell, bint equal_use, uintptr_t sgemm
):
    cdef int32_t[::1] chosen = np.empty(len(patches), np.int32)
    cdef Matching matching
    matching.patches, matching.atoms = floats_of(patches), floats_of(atoms)
    matching.atoms_in_a_cell, matching.equal_use, matching.sgemm = atoms_in_a_cell, equal_use, sgemm
    with nogil:
        core_match(matching, &chosen[0])
    return chosen.base


def steps_to_histogram(float[:, ::1] values, const float[:, ::1] reference, int threads):
    with nogil:
        core_steps(writable(values), floats_of(reference), threads)


def orthogonal_pursuit(dictionary, const float[:, ::1] patches, codes, int threads):
    cdef Dictionary atoms = dictionary_of(dictionary)
    cdef Codes view = codes_of(codes)
    with nogil:
        core_pursuit(atoms, floats_of(patches), view, threads)


def update_atoms(float[:, ::1] atoms, float[:, ::1] patches, codes, bint binary):
    cdef Codes view = codes_of(codes)
    with nogil:
        core_update(writable(atoms), writable(patches), view, binary)


cdef class Blocks:
    cdef CoreBlocks core
    cdef object borrowed  # keeps alive the arrays that the core points into

    def __init__(self, float[:, :, ::1] image, corner, int side, const float[:, ::1] axes, uintptr_t sgemm):
        self.borrowed = image, axes
        self.core.planes, self.core.size = &image[0, 0, 0], size_of(image.shape[1], image.shape[2])
        self.core.corner.row, self.core.corner.col = corner
        self.core.side, self.core.axes, self.core.sgemm = side, floats_of(axes), sgemm

    def projected(self, int threads):
        count = (self.core.size.rows // self.core.side) * (self.core.size.cols // self.core.side)
        cdef float[:, ::1] products = np.empty((self.core.axes.size.rows, count), np.float32)
        with nogil:
            project_blocks(self.core, writable(products), threads)
        return products.base

    def move(self, const float[:, ::1] steps, float share, int threads):
        with nogil:
            move_blocks(self.core, floats_of(steps), share, threads)


cdef class Projection:
    cdef unique_ptr[SparseProjection] core
    cdef object borrowed  # keeps alive the arrays that the core points into

    def __init__(self, dictionary, const int32_t[::1] quotas, codes, bint binary, int threads):
        self.borrowed = dictionary, quotas, codes
        self.core.reset(
            new SparseProjection(dictionary_of(dictionary), &quotas[0], codes_of(codes), binary, threads)
        )

    def load(self, const float[:, :, ::1] image, const int32_t[:, ::1] corners, int side, int first, int count):
        with nogil:
            self.core.get().load(planes_of(image), <const Point*>&corners[0, 0], side, first, count)

    def advance(self, int steps):
        cdef bint more
        with nogil:
            more = self.core.get().advance(steps)
        return more

    def back_project(self):
        cdef double distance
        with nogil:
            distance = self.core.get().back_project()
        return distance
