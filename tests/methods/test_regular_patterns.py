"""The methods that make new pixels keep a pattern's courses straight, and start where asked."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import texcore
from texcore.imageops.periodicity.mean_cell import MeanCell
from textures import blobs, noise


def bricks(shape, tilt=0.0, bend=0.0):
    """Courses of 12 pixels, in a running bond of bricks of many shades."""
    rows, cols = np.indices(shape)
    rows = np.int64(rows + tilt * cols + bend * np.sin(cols / 25) + 24)
    course, along = rows // 12, cols + rows // 12 % 2 * 12
    shades = np.random.default_rng(0).uniform(70, 150, (99, 99))[course, along // 24]
    return np.uint8(np.where((rows % 12 < 2) | (along % 24 < 2), 190, shades) + noise(shape) // 8)


def in_step(image):
    """The share of the variance that repeats every 24 pixels each way."""
    return image.reshape(len(image) // 24, 24, -1, 24).mean(axis=(0, 2)).var() / image.var()


@pytest.mark.parametrize(
    ("method", "options"),
    [(texcore.gaussian, {}), (texcore.gaussian, {"tileable": True}), (texcore.variational, {})],
)
def test_courses_run_straight_across_the_output_and_the_bricks_are_new(method, options):
    exemplar = bricks((120, 120))
    image = method(exemplar, (240, 240), rng=0, **options).image
    assert 0.85 * in_step(exemplar) < in_step(image) < 0.9


@pytest.mark.parametrize(
    ("method", "least"), [(texcore.gaussian, 0.14), (texcore.variational, 0.17)]
)
def test_a_faint_pattern_stays_in_step_down_to_the_finest_scale(method, least):
    exemplar = np.uint8(0.35 * bricks((120, 120)) + 0.6 * blobs((120, 120)))
    assert in_step(method(exemplar, (240, 240), rng=0).image) > least


def test_cells_that_are_alike_get_more_neighbours():
    regular, plain = (
        texcore.gaussian(x, (48, 48)) for x in (bricks((120, 120)), blobs((120, 120)))
    )
    assert regular.options["neighbors"] > plain.options["neighbors"]


def cell_of(image, tile=None):
    return MeanCell.of(np.float32(image[None]), tile, np.random.default_rng(0))


def test_the_mean_cell_follows_a_bent_pattern():
    straight, bent = (bricks((144, 144), bend=bend) for bend in (0, 2.5))
    powers = [
        cell_of(x).laid_out(np.float32(x[None]), (8, 8), 0).cell.var() for x in (straight, bent)
    ]
    assert powers[1] > 0.75 * powers[0]


def test_a_tile_levels_nearly_level_courses_and_takes_no_pattern_that_cannot_fit():
    exemplar = bricks((144, 144), tilt=0.03)
    laid = cell_of(exemplar, (240, 240)).laid_out(np.float32(exemplar[None]), (240, 240), 0)
    assert laid.in_output[0].mean(axis=1).var() > 0.4 * laid.in_output.var()
    assert cell_of(exemplar, (34, 34)) is None
    assert cell_of(blobs((128, 128))) is None


@pytest.mark.parametrize("method", [texcore.quilt, texcore.gaussian])
def test_a_seed_patch_starts_the_output(method):
    exemplar, options = noise((64, 80, 3)), {"patch_size": 16, "preset": "paper"}
    result = method(exemplar, seed_patch=(5, 41), **options)
    assert_array_equal(result.image[:8, :8], exemplar[5:13, 41:49])
    assert_array_equal(method(exemplar, **result.options).image, result.image)
    with pytest.raises(ValueError, match="beyond the exemplar"):
        method(exemplar, seed_patch=(49, 0), **options)
