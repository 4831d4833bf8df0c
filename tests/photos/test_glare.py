"""The white that a glossy surface mirrors is taken out, and the surface's own colour stays."""

import numpy as np
import pytest

import texcore
from photos import blotch
from surfaces import clouds

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SHAPE = 200, 260
FROM_LAMP = np.hypot(*(np.indices(SHAPE) - np.reshape((90, 140), (2, 1, 1))))
LEATHER, GLAZE = (0.22, 0.04, 0.015), (0.02, 0.07, 0.2)  # in linear light


def glossy(colour, flash, width=36):
    surface = np.multiply.outer(np.exp(0.2 * clouds(400, 1.2)[: SHAPE[0], : SHAPE[1]]), colour)
    light = surface + flash * np.exp(-0.5 * (FROM_LAMP[..., None] / width) ** 2)
    return np.uint8(np.rint(255 * light.clip(0, 1) ** (1 / 2.2)))


@pytest.mark.parametrize("colour", [LEATHER, GLAZE])
def test_a_flash_leaves_no_trace_in_the_tile(colour):
    photo = glossy(colour, flash=0.7)
    tile = texcore.tile(photo, hide_repeat=0, rng=0, threads=1)
    assert "took out the glare" in tile.findings.summary
    assert blotch(tile.image) < blotch(photo) / 8
    own = glossy(colour, flash=0).mean(axis=(0, 1))
    assert tile.image.mean(axis=(0, 1)) == pytest.approx(own, abs=12)


def test_a_sheen_is_subtracted_where_it_lies():
    photo, matt = glossy(LEATHER, flash=0.15), glossy(LEATHER, flash=0)
    prepared = texcore.prepare(photo, clean=0, straighten=False)
    before, after = (
        np.abs((image - matt.astype(float))[FROM_LAMP < 30].mean(axis=0)).max()
        for image in (photo, prepared.image)
    )
    assert after < before / 4


def test_what_the_flash_burnt_out_is_left_out():
    photo = glossy(LEATHER, flash=2, width=24)
    is_burnt = photo.min(axis=2) == 255
    tile = texcore.tile(photo, clean=0, hide_repeat=0, rng=0, threads=1)
    assert tile.findings.blemishes()[is_burnt].mean() > 0.95
    assert not tile.apply(is_burnt).any()


def test_a_lamp_on_a_matt_surface_is_no_glare():
    lamp = 0.6 + 0.7 * np.exp(-0.5 * (FROM_LAMP[..., None] / 70) ** 2)
    summary = texcore.prepare(np.uint8(glossy(LEATHER, flash=0) * lamp)).findings.summary
    assert "Evened out the light" in summary
    assert "glare" not in summary


def test_glare_stays_if_the_light_is_to_be_left_alone():
    photo = glossy(LEATHER, flash=0.15)
    prepared = texcore.prepare(photo, equalize=0, clean=0, straighten=False)
    assert "glare" not in prepared.findings.summary
    assert np.array_equal(prepared.image, photo)
