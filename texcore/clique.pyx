"""Clique partitioning of a graph with signed weights."""

from cython.operator cimport dereference
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from views cimport Grid, Size, size_of

import numpy as np


cdef extern from "clique_merge.hpp" namespace "texcore" nogil:
    cdef cppclass CliqueMerger:
        CliqueMerger(Grid[double]) except +
        bint advance(int64_t) except +
        vector[int] labels() except +

cdef extern from "clique_search.hpp" namespace "texcore" nogil:
    cdef cppclass Weights "texcore::Grid<const double>":
        const double* data
        Size size
    cdef cppclass Move "texcore::CliquePartition::Move":
        double gain
    cdef cppclass CliquePartition:
        CliquePartition(Weights, const int*) except +
        Move best_move(int)
        bint descend(int64_t) except +
        const vector[int]& labels()
        double score()
    cdef cppclass Cooling:
        double first, last
        int64_t steps
    cdef cppclass CliqueAnnealer:
        CliqueAnnealer(const CliquePartition&, Cooling, const uint64_t*, int) except +
        void advance(int64_t, int64_t, int) except +
        const vector[int]& best_labels(int)


cdef class Merger:
    cdef CliqueMerger* core
    cdef object weights  # the core points into it

    def __cinit__(self, double[:, ::1] weights):
        cdef Grid[double] view
        view.data, view.size = &weights[0, 0], size_of(weights.shape[0], weights.shape[1])
        self.weights = weights
        self.core = new CliqueMerger(view)

    def __dealloc__(self):
        del self.core

    def advance(self, int64_t work):
        cdef bint finished
        with nogil:
            finished = self.core.advance(work)
        return finished

    def labels(self):
        return np.array(self.core.labels(), np.intc)


cdef class Partition:
    cdef CliquePartition* core
    cdef object weights  # the core points into it

    def __cinit__(self, const double[:, ::1] weights, const int[::1] labels):
        cdef Weights view
        view.data, view.size = &weights[0, 0], size_of(weights.shape[0], weights.shape[1])
        self.weights = weights
        with nogil:
            self.core = new CliquePartition(view, &labels[0])

    def __dealloc__(self):
        del self.core

    def descend(self, int64_t visits):
        cdef bint stable
        with nogil:
            stable = self.core.descend(visits)
        return stable

    def best_gains(self):
        cdef int vertex, count = <int>self.core.labels().size()
        return np.array([self.core.best_move(vertex).gain for vertex in range(count)])

    def labels(self):
        return np.array(self.core.labels(), np.intc)

    def score(self):
        return self.core.score()


cdef class Annealer:
    cdef CliqueAnnealer* core
    cdef Partition start  # keeps the weights alive

    def __cinit__(
        self, Partition start not None, double first, double last, int64_t steps,
        const uint64_t[::1] seeds,
    ):
        cdef Cooling cooling
        cooling.first, cooling.last, cooling.steps = first, last, steps
        self.start = start
        self.core = new CliqueAnnealer(dereference(start.core), cooling, &seeds[0], <int>len(seeds))

    def __dealloc__(self):
        del self.core

    def advance(self, int64_t begin, int64_t end, int threads):
        with nogil:
            self.core.advance(begin, end, threads)

    def best_labels(self, int chain):
        return np.array(self.core.best_labels(chain), np.intc)
