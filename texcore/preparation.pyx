"""The inner loops of the estimates that are made from a photo."""

from views cimport FloatGrid, Planes, floats_of, planes_of

import numpy as np


cdef extern from "preparation/agreement.hpp" nogil:
    double core_agreement "texcore::agreement"(Planes, const float*, const float*, int) except +

cdef extern from "preparation/nearest.hpp" nogil:
    void core_nearest_distances "texcore::nearest_distances"(FloatGrid, FloatGrid, float*)


def agreement(
    const float[:, :, ::1] spectra, const float[:, :, :, ::1] matrices, const float[:, ::1] frequencies
):
    cdef double[::1] scores = np.empty(matrices.shape[0])
    cdef Planes planes = planes_of(spectra)
    cdef Py_ssize_t i
    with nogil:
        for i in range(matrices.shape[0]):
            scores[i] = core_agreement(
                planes, &matrices[i, 0, 0, 0], &frequencies[0, 0], <int>frequencies.shape[0]
            )
    return scores.base


def nearest_distances(const float[:, ::1] points, const float[:, ::1] samples):
    cdef float[::1] distances = np.empty(points.shape[1], np.float32)
    with nogil:
        core_nearest_distances(floats_of(points), floats_of(samples), &distances[0])
    return distances.base
