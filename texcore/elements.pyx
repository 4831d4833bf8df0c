"""The inner loops of finding elements and of keeping them whole."""

from libc.stdint cimport int32_t, int64_t, uint8_t
from views cimport Axes, Grid, IndexGrid, Point, Size, indices_of, size_of

import numpy as np


cdef extern from "elements/convolution.hpp" namespace "texcore" nogil:
    cdef cppclass Layer:
        const float* weights
        const float* bias
        int side, inputs, outputs, stride
        bint rectifies
    void core_convolve "texcore::convolve"(const float*, int, Layer, float*, Size, int) except +

cdef extern from "elements/watershed.hpp" namespace "texcore" nogil:
    int kStraightStep
    void core_spread_labels "texcore::spread_labels"(Grid[int32_t], Axes, int32_t*)
    int core_watershed "texcore::watershed"(IndexGrid, Axes, float, int, int32_t*) except +

cdef extern from "elements/shapes.hpp" namespace "texcore" nogil:
    int kSectors
    cdef cppclass Shapes:
        int32_t* areas
        float* centres
        float* boxes
        float* sectors
    void measure_shapes(IndexGrid, int, Axes, Shapes) except +
    void core_commonest_keys "texcore::commonest_keys"(
        const int32_t*, const int64_t*, Py_ssize_t, int64_t*, int32_t*, int
    )

cdef extern from "elements/pasting.hpp" namespace "texcore" nogil:
    cdef cppclass Stamps:
        const int64_t* starts
        const Point* offsets
    cdef cppclass Placement:
        pass
    void core_paste "texcore::paste"(
        Stamps, const Placement*, int, int, const uint8_t*, Axes, Grid[int32_t]
    )

cdef extern from "elements/courses.hpp" namespace "texcore" nogil:
    cdef cppclass Bricks:
        const double* steps
        const double* prices
        const double* tones
        const int64_t* by_step
        int count
    cdef cppclass Stretch:
        double start, extent, gap, most_slack, tone_cost
        const double* tones
        const double* joint_costs
        int length
    cdef cppclass Filling:
        int sequence, count, last
        double slack
    ctypedef const int64_t Drawn "const std::int64_t"
    Filling core_cheapest_filling "texcore::cheapest_filling"(
        Bricks, Stretch, Grid[Drawn], const double*
    ) except +

STRAIGHT_STEP = kStraightStep


cdef Axes axes_of(wraps):
    cdef Axes axes
    axes.vertical, axes.horizontal = wraps
    return axes


def convolve(
    const float[:, :, ::1] padded,
    const float[:, :, :, ::1] weights,
    const float[::1] bias,
    int stride,
    bint rectifies,
    int threads,
):
    cdef Layer layer
    layer.weights, layer.bias = &weights[0, 0, 0, 0], &bias[0]
    layer.side, layer.inputs, layer.outputs = weights.shape[1], weights.shape[2], weights.shape[3]
    layer.stride, layer.rectifies = stride, rectifies
    cdef Size size
    size.rows = (padded.shape[0] - layer.side) // stride + 1
    size.cols = (padded.shape[1] - layer.side) // stride + 1
    cdef float[:, :, ::1] out = np.empty((size.rows, size.cols, layer.outputs), np.float32)
    with nogil:
        core_convolve(&padded[0, 0, 0], <int>padded.shape[1], layer, &out[0, 0, 0], size, threads)
    return out.base


def spread_labels(int32_t[:, ::1] labels, wraps):
    cdef int32_t[:, ::1] distances = np.empty((labels.shape[0], labels.shape[1]), np.int32)
    cdef Axes axes = axes_of(wraps)
    cdef Grid[int32_t] grid
    grid.data, grid.size = &labels[0, 0], size_of(labels.shape[0], labels.shape[1])
    with nogil:
        core_spread_labels(grid, axes, &distances[0, 0])
    return distances.base


def watershed(const int32_t[:, ::1] depths, wraps, float neck, int least_depth):
    cdef int32_t[:, ::1] labels = np.empty((depths.shape[0], depths.shape[1]), np.int32)
    cdef Axes axes = axes_of(wraps)
    with nogil:
        core_watershed(indices_of(depths), axes, neck, least_depth, &labels[0, 0])
    return labels.base


def measure(const int32_t[:, ::1] labels, int count, wraps):
    cdef int32_t[::1] areas = np.zeros(count + 1, np.int32)
    cdef float[:, ::1] centres = np.zeros((count + 1, 2), np.float32)
    cdef float[:, ::1] boxes = np.zeros((count + 1, 4), np.float32)
    cdef float[:, ::1] sectors = np.zeros((count + 1, kSectors), np.float32)
    cdef Axes axes = axes_of(wraps)
    cdef Shapes shapes
    shapes.areas, shapes.centres = &areas[0], &centres[0, 0]
    shapes.boxes, shapes.sectors = &boxes[0, 0], &sectors[0, 0]
    with nogil:
        measure_shapes(indices_of(labels), count, axes, shapes)
    return areas.base, centres.base, boxes.base, sectors.base


def commonest_keys(const int32_t[:, ::1] labels, const int64_t[:, ::1] keys, int count):
    cdef int64_t[::1] commonest = np.zeros(count + 1, np.int64)
    cdef int32_t[::1] votes = np.zeros(count + 1, np.int32)
    cdef Py_ssize_t size = labels.shape[0] * labels.shape[1]
    with nogil:
        core_commonest_keys(&labels[0, 0], &keys[0, 0], size, &commonest[0], &votes[0], count)
    return commonest.base, votes.base


def cheapest_filling(
    const int64_t[:, ::1] drawn,
    const double[:, ::1] jitter,
    *,
    const double[::1] steps,
    const double[::1] prices,
    const double[::1] tones,
    const double[::1] course_tones,
    const double[::1] joint_costs,
    double start,
    double extent,
    double gap,
    double most_slack,
    double tone_cost,
):
    cdef const int64_t[::1] by_step = np.argsort(steps, kind="stable").astype(np.int64)
    cdef Bricks bricks
    bricks.steps, bricks.prices, bricks.tones = &steps[0], &prices[0], &tones[0]
    bricks.by_step, bricks.count = &by_step[0], steps.shape[0]
    cdef Stretch stretch
    stretch.start, stretch.extent, stretch.gap = start, extent, gap
    stretch.most_slack, stretch.tone_cost = most_slack, tone_cost
    stretch.tones, stretch.joint_costs = &course_tones[0], &joint_costs[0]
    stretch.length = course_tones.shape[0]
    cdef Grid[Drawn] grid
    grid.data, grid.size = &drawn[0, 0], size_of(drawn.shape[0], drawn.shape[1])
    cdef Filling best = core_cheapest_filling(bricks, stretch, grid, &jitter[0, 0])
    if best.sequence < 0:
        return None
    return np.append(drawn[best.sequence, : best.count], best.last), best.slack


def paste(
    const int64_t[::1] starts,
    const int32_t[:, ::1] offsets,
    const int32_t[:, ::1] placements,
    int first,
    const uint8_t[:, ::1] is_kept,
    wraps,
    int32_t[:, ::1] patches,
):
    cdef Axes axes = axes_of(wraps)
    cdef Stamps stamps
    stamps.starts, stamps.offsets = &starts[0], <const Point*>&offsets[0, 0]
    cdef Grid[int32_t] grid
    grid.data, grid.size = &patches[0, 0], size_of(patches.shape[0], patches.shape[1])
    cdef const uint8_t* kept = NULL
    if is_kept is not None:
        kept = &is_kept[0, 0]
    cdef const Placement* placed = <const Placement*>&placements[0, 0]
    with nogil:
        core_paste(stamps, placed, <int>placements.shape[0], first, kept, axes, grid)
