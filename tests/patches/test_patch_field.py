from collections import Counter

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from texcore.patches.field import PATCH, Costs, PatchField
from texcore.pixels.axes import Axes
from texcore.runtime.run import Run

ALL_AXES = [Axes(), Axes(True, False), Axes(False, True), Axes(True, True)]
EXEMPLAR = np.random.default_rng(0).random((12, 11, 3), np.float32)


def random_field(shape, wraps):
    field = PatchField.covering(shape, 3, wraps)
    corners = np.random.default_rng(1).integers(0, 4, field.corners.shape, np.int32)
    return field._replace(corners=corners)


@pytest.mark.parametrize("wraps", ALL_AXES)
def test_votes_match_a_brute_force(wraps):
    field = random_field((8, 19), wraps)
    votes = {pixel: Counter() for pixel in np.ndindex(field.shape)}
    for i, j, down, across in np.ndindex(*field.corners.shape[:2], PATCH, PATCH):
        pixel = (field.tops[i] + down) % 8, (field.lefts[j] + across) % 19
        weight = np.exp(-((down - 3.5) ** 2 + (across - 3.5) ** 2) / 8)
        votes[pixel][tuple(field.corners[i, j] + (down, across))] += weight
    colours, source = field.colours(EXEMPLAR, 2, 2), field.source(2, 2)
    for pixel, cast in votes.items():
        mean = np.average([EXEMPLAR[at] for at in cast], axis=0, weights=list(cast.values()))
        assert_allclose(colours[pixel], mean, atol=1e-5)
        assert cast[tuple(source[pixel])] == pytest.approx(max(cast.values()))


@pytest.mark.parametrize("wraps", ALL_AXES)
def test_the_search_finds_the_cheapest_matches(wraps):
    rng, field = np.random.default_rng(2), random_field((58, 13), wraps)
    image, grid = rng.random((*field.shape, 3), np.float32), field.corners.shape[:2]
    theirs, ours = (2 * rng.random((*shape, 2), np.float32) for shape in ((5, 4), grid))
    prices = 4 * rng.random((5, 4), np.float32) - 2
    costs = Costs(EXEMPLAR, field.continued(image), theirs, ours, prices)
    run = Run("tuned", 0, 2, None)
    for _ in range(300):
        field, errors = field.improved(costs, backward=rng.random() < 0.3, run=run)
    for i, j in np.ndindex(grid):
        patch = np.roll(image, (-field.tops[i], -field.lefts[j]), (0, 1))[:PATCH, :PATCH]
        squares = np.zeros(prices.shape)
        for row, col in np.ndindex(prices.shape):
            squares[row, col] = np.sum((EXEMPLAR[row:, col:][:PATCH, :PATCH] - patch) ** 2)
        total = squares + prices + np.sum((theirs - ours[i, j]) ** 2, axis=2)
        assert_array_equal(field.corners[i, j], np.unravel_index(total.argmin(), total.shape))
        assert errors[i, j] == pytest.approx(squares.flat[total.argmin()], rel=1e-4)
