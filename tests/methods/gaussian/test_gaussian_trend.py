"""`trend` and `axes` in `texcore.gaussian`."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import texcore
from textures import blobs, noise

ROWS, COLS = np.indices((64, 64))
LANDSCAPE = np.where(ROWS < 28, 250.0 - 2 * ROWS, 20 + (64 - ROWS) + 0.2 * noise((64, 64)))


def grow(exemplar, shape, **options):
    return texcore.gaussian(exemplar, shape, **{"rng": 1, "threads": 1, **options})


def row_error(image):
    ours, theirs = (each.reshape(8, -1).mean(axis=1) for each in (image, LANDSCAPE))
    return np.sqrt(np.mean((ours - theirs) ** 2)) / LANDSCAPE.std()


@pytest.mark.parametrize("height", [48, 64, 104])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"preset": "paper", "patch_size": 12, "neighbors": 5},
        {"preset": "paper", "patch_size": 8, "neighbors": 5, "scales": 2},
    ],
)
def test_the_sky_stays_above_the_ground(height, options):
    followed, ignored = (
        row_error(grow(LANDSCAPE, (height, 256), trend=trend, **options).image)
        for trend in ("vertical", "none")
    )
    assert followed < 0.25
    assert ignored > followed + 0.1


def test_a_horizontal_trend_is_followed_at_any_thread_count():
    result = grow(LANDSCAPE.T, (200, 88), trend="horizontal")
    assert result.options["trend"] == "horizontal"
    assert row_error(result.image.T) < 0.25
    assert_array_equal(
        result.image, grow(LANDSCAPE.T, (200, 88), trend="horizontal", threads=3).image
    )


def test_no_trend_is_given_to_an_even_texture_a_whole_tile_or_the_paper_preset():
    assert grow(noise((64, 64)), (32, 32)).options["trend"] == "none"
    assert grow(LANDSCAPE, (32, 32), tileable=True).options["trend"] == "none"
    assert grow(LANDSCAPE, (32, 32), preset="paper").options["trend"] == "none"


def test_a_landscape_becomes_a_backdrop_by_itself():
    result = grow(LANDSCAPE, (64, 96), tileable=True, axes="horizontal")
    assert result.options["trend"] == "vertical"
    assert row_error(result.image) < 0.25


def test_a_trend_cannot_run_in_a_direction_that_tiles():
    with pytest.raises(ValueError, match="set axes to 'horizontal'"):
        grow(LANDSCAPE, (32, 32), trend="vertical", tileable=True)


def test_the_last_rows_are_not_cropped_away():
    exemplar = np.where(ROWS < 60, LANDSCAPE, 255)
    assert grow(exemplar, (62, 96), trend="vertical").image[-3:].mean() > 230


def test_a_clear_sky_stays_smooth():
    sky = grow(LANDSCAPE + 0.3 * COLS, (64, 160)).image[:18]
    assert np.abs(np.diff(sky, axis=0) + 2).max() < 3
    assert np.abs(np.diff(sky, axis=1)).max() < 3


@pytest.mark.parametrize("preset", ["paper", "tuned"])
@pytest.mark.parametrize("axes", ["horizontal", "vertical"])
def test_a_strip_wraps_only_along_its_axis(preset, axes):
    options = {"preset": preset, "scales": 2, "patch_size": 12, "tileable": True, "axes": axes}
    image = grow(blobs((64, 64)).astype(float), (91, 91), trend="none", **options).image
    image = image if axes == "horizontal" else image.T
    usual = np.abs(np.diff(image)).mean()
    assert np.abs(image[:, 0] - image[:, -1]).mean() < 1.6 * usual
    assert np.abs(image[0] - image[-1]).mean() > 2 * usual


def test_a_strip_keeps_the_spacing_of_courses_that_would_not_fit_a_tile():
    exemplar = 150.0 * (np.indices((96, 96))[0] % 12 < 4) + 0.3 * noise((96, 96))
    image = grow(exemplar, (102, 80), tileable=True, axes="horizontal").image
    assert np.corrcoef(image[:-84].ravel(), image[84:].ravel())[0, 1] > 0.8
