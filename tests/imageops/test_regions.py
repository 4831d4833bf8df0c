"""The compiled blur, regions and distances, against SciPy's."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.regions import labelled, steps_from, without_holes
from texcore.pixels.axes import Axes
from textures import noise


@pytest.mark.parametrize(
    ("wraps", "modes"),
    [(False, ["reflect"] * 2), (True, ["wrap"] * 2), (Axes(True, False), ["wrap", "reflect"])],
)
@pytest.mark.parametrize(("sigma", "axes"), [(0.8, 2), (9, 2), (2, 1)])
def test_the_blur(wraps, modes, sigma, axes):
    planes = noise((2, 13, 21)) * 1.0
    expected = ndimage.gaussian_filter(
        planes, sigma, mode=modes[-axes:], truncate=3.5, axes=(1, 2)[-axes:]
    )
    assert_allclose(gaussian_blur(planes, sigma, wraps, axes), expected, atol=1e-3)


@pytest.mark.parametrize("limit", [4, 140])
@pytest.mark.parametrize("shape", [(1, 90), (90, 1), (31, 27)], ids=str)
def test_regions_and_distances(shape, limit):
    mask = noise(shape) < limit
    labels, count = ndimage.label(mask)
    assert_array_equal(labelled(mask)[0], labels)
    assert labelled(mask)[1] == count
    assert_array_equal(steps_from(mask), ndimage.distance_transform_cdt(~mask))
    assert_array_equal(without_holes(mask), ndimage.binary_fill_holes(mask))


def test_a_large_hole_may_stay():
    frame = np.pad(np.zeros((8, 8), bool), 1, constant_values=True)
    assert without_holes(frame, 0.7).all()
    assert_array_equal(without_holes(frame, 0.6), frame)
