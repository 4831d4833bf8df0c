"""The inner loops of finding and pasting elements, against brute force."""

from collections import Counter

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

from surfaces import clouds
from texcore._kernels import elements as kernels
from texcore.elements.labels import numbered
from texcore.pixels.axes import Axes

with_any_wrapping = pytest.mark.parametrize(
    "wraps", [Axes(*each) for each in [(False, False), (True, False), (False, True), (True, True)]]
)


@pytest.mark.parametrize(
    ("side", "stride", "outputs", "rectifies"),
    [(3, 1, 16, True), (3, 2, 48, True), (1, 1, 32, False)],
)
def test_convolution_is_a_sum_over_each_window(side, stride, outputs, rectifies):
    rng = np.random.default_rng(0)
    image, weights, bias = (
        rng.standard_normal(shape, np.float32)
        for shape in [(12, 25, 5), (side, side, 5, outputs), outputs]
    )
    windows = np.lib.stride_tricks.sliding_window_view(image, (side, side), (0, 1))
    expected = np.einsum("yxcij,ijco->yxo", windows[::stride, ::stride], weights) + bias
    result = kernels.convolve(image, weights, bias, stride, rectifies, 1)
    assert_allclose(result, np.maximum(expected, 0) if rectifies else expected, atol=1e-4)
    assert_array_equal(kernels.convolve(image, weights, bias, stride, rectifies, 2), result)


@with_any_wrapping
def test_labels_spread_to_the_nearest_pixels(wraps):
    for seed in range(10):
        labels = np.zeros((19, 26), np.int32)
        labels.flat[np.random.default_rng(seed).choice(labels.size, 4, False)] = 1, 2, 3, 4
        places = np.moveaxis(np.indices(labels.shape), 0, 2)
        steps = np.abs([places - np.argwhere(labels == number) for number in (1, 2, 3, 4)])
        steps = np.where(wraps, np.minimum(steps, labels.shape - steps), steps)
        chamfer = 5 * steps.max(axis=3) + 2 * steps.min(axis=3)
        distances = kernels.spread_labels(labels, wraps)
        assert_array_equal(distances, chamfer.min(axis=0))
        assert_array_equal(np.take_along_axis(chamfer, labels[None] - 1, 0)[0], distances)


def components(is_solid, wraps):
    """Each pixel takes the greatest number among its neighbours, until nothing changes."""
    labels, before = is_solid * np.arange(1, is_solid.size + 1).reshape(is_solid.shape), None
    while not np.array_equal(labels, before):
        before = labels
        for axis in 0, 1:
            mode = "wrap" if wraps[axis] else "nearest"
            labels = is_solid * ndimage.maximum_filter1d(labels, 3, axis, mode=mode)
    return labels


@with_any_wrapping
def test_a_watershed_that_ignores_necks_numbers_the_regions_that_are_deep_enough(wraps):
    depths = np.int32(20 * clouds(48, 1.5)[:40] - 8).clip(0)
    regions = components(depths > 0, wraps)
    expected = regions * np.isin(regions, regions[depths >= 10])
    labels = kernels.watershed(depths, wraps, 0, 10)
    assert_array_equal(labels > 0, expected > 0)
    pairs = set(zip(labels.flat, expected.flat, strict=True))
    assert len(np.unique(regions)) > len(np.unique(expected)) == len(pairs) == labels.max() + 1


@pytest.mark.parametrize(("neck", "count"), [(4, 2), (14, 1)])
def test_a_narrow_neck_parts_two_stones_and_a_wide_one_does_not(neck, count):
    is_solid = np.zeros((22, 48), bool)
    is_solid[2:20, 2:20] = is_solid[2:20, 28:46] = True
    is_solid[11 - neck // 2 : 11 + neck // 2, 20:28] = True
    labels = numbered(is_solid, Axes())
    assert_array_equal(labels > 0, is_solid)
    assert labels.max() == len({labels[11, 11], labels[11, 37]}) == count
    assert np.ptp(labels[2:20, 2:20]) == np.ptp(labels[2:20, 28:46]) == 0


@with_any_wrapping
def test_shapes_are_measured_across_the_edges_that_wrap(wraps):
    labels = np.zeros((30, 44), np.int32)
    rng = np.random.default_rng(1)
    labels[1:12, 2:19], labels[15:28, 24:33] = rng.choice(2, (11, 17)), 3 * rng.choice(2, (13, 9))
    shift = np.multiply(wraps, (-6, 16))
    areas, centres, boxes, sectors = kernels.measure(np.roll(labels, shift, (0, 1)), 3, wraps)
    assert (areas[0], areas[2]) == (0, 0)
    for number in 1, 3:
        points = np.argwhere(labels == number)
        offsets = points - points.mean(axis=0)
        assert areas[number] == len(points)
        assert_allclose(centres[number], (points.mean(axis=0) + shift) % labels.shape, atol=1e-4)
        assert_allclose(boxes[number], [*offsets.min(0) - 0.5, *offsets.max(0) + 0.5], atol=1e-4)
        # The sectors run clockwise from the left.
        quarters = np.histogram(np.arctan2(*offsets.T), 4, (-np.pi, np.pi))[0]
        assert_array_equal(sectors[number].reshape(4, -1).sum(axis=1), quarters)


def test_the_key_of_a_majority_is_found_with_its_votes():
    rng = np.random.default_rng(0)
    labels = rng.integers(0, 6, (30, 40), np.int32)
    keys = np.where(rng.random(labels.shape) < 0.6, labels, rng.integers(0, 9, labels.shape))
    keys = keys.astype(np.int64) << 33
    expected = [Counter(keys[labels == number]).most_common(1)[0] for number in range(6)]
    assert_array_equal(np.transpose(kernels.commonest_keys(labels, keys, 5)), expected)


@with_any_wrapping
@pytest.mark.parametrize("spares", [False, True])
def test_pasting_stamps_each_element_in_turn(wraps, spares):
    rng, shape = np.random.default_rng(0), (14, 19)
    starts, offsets = np.int64([0, 9, 9, 30]), rng.integers(-4, 5, (30, 2), np.int32)
    placements = rng.integers((0, -2, -2), (3, 16, 21), (15, 3), np.int32)
    is_kept = np.uint8(rng.random(shape) < 0.3) if spares else None
    patches, expected = np.ones((2, *shape), np.int32)
    for number, (element, *place) in enumerate(placements, 7):
        for point in offsets[starts[element] : starts[element + 1]] + place:
            row, col = np.where(wraps, point % shape, point)
            if 0 <= row < 14 and 0 <= col < 19 and not (spares and is_kept[row, col]):
                expected[row, col] = number
    kernels.paste(starts, offsets, placements, 7, is_kept, wraps, patches)
    assert_array_equal(patches, expected)


@pytest.mark.parametrize("extent", [3, 21, 47, 66])
def test_the_cheapest_filling_is_the_best_of_every_stop_of_every_sequence(extent):
    rng, start, gap = np.random.default_rng(extent), 70.3, 2
    steps, prices, tones = rng.uniform(9, 24, 7), rng.random(7), rng.normal(size=7)
    course_tones, joint_costs = rng.normal(size=90), rng.random(90)
    drawn, jitter = rng.integers(7, size=(40, 8)), rng.uniform(-0.5, 0.5, (40, 8))
    fillings = []
    for row, stop in np.ndindex(drawn.shape):
        missing = extent + gap - steps[drawn[row, :stop]].sum()
        bricks = np.append(drawn[row, :stop], np.abs(steps - missing - jitter[row, stop]).argmin())
        ends = start + steps[bricks].cumsum()
        shown = course_tones[(ends - steps[bricks] / 2).astype(int) % 90]
        cost = prices[bricks].sum() + np.sum(np.diff(bricks) == 0)
        cost += 0.2 * np.clip((shown - tones[bricks]) ** 2 - 0.5, 0, 3).sum()
        cost += joint_costs[(ends[:-1] - gap / 2).astype(int) % 90].sum()
        slack = (extent + gap - steps[bricks].sum()) / (len(bricks) + 1)
        if abs(slack) < 0.6:
            fillings.append((cost / len(bricks) + abs(slack), bricks.tolist(), slack))
    found = kernels.cheapest_filling(
        drawn,
        jitter,
        steps=steps,
        prices=prices,
        tones=tones,
        course_tones=course_tones,
        joint_costs=joint_costs,
        start=start,
        extent=extent,
        gap=gap,
        most_slack=0.6,
        tone_cost=0.2,
    )
    if extent < steps.min():
        assert found is None
    else:
        assert (found[0].tolist(), found[1]) == (min(fillings)[1], pytest.approx(min(fillings)[2]))
