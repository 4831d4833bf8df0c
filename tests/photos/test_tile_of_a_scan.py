"""What `tile` does with a picture that already tiles."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.ndimage import gaussian_filter

import texcore


def waves(rng, side, sigma):
    field = gaussian_filter(rng.normal(size=(side, side)), sigma, mode="wrap")
    return field / field.std()


def test_rows_that_wander_are_still_counted():
    rng = np.random.default_rng(0)
    rows = np.arange(256)[:, None] + 3 * waves(rng, 256, 14)
    scan = np.uint8(150 - 90 * (rows % 16 < 4) + rng.normal(0, 8, rows.shape))
    assert_allclose(texcore.tile(scan, rng=1).findings.lattice, [[16, 0]], atol=0.1)


@pytest.mark.parametrize("seed", range(2))
def test_a_band_of_tone_does_not_become_stripes_when_it_is_grown(seed):
    band = 22 * np.cos(2 * np.pi * np.arange(128) / 128)[:, None]
    scan = np.uint8(np.clip(128 + 20 * waves(np.random.default_rng(seed), 128, 1.2) + band, 0, 255))
    as_it_is = {"scale": 1, "equalize": 0, "clean": 0, "straighten": False}
    grown = texcore.tile(scan, (640, 640), rng=seed, **as_it_is).image
    tones = gaussian_filter(grown - grown.mean(), 12, mode="wrap")
    assert np.mean(tones * np.roll(tones, 128, axis=1)) < 0.2 * tones.var()
