"""Filling a spot of a finished tile anew."""

import numpy as np
import pytest

import texcore
from photos import gravel
from textures import brick_wall

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def moved(first, second):
    return (first.source != second.source).any(axis=2)


@pytest.mark.parametrize("shape", [None, (400, 500)])
def test_a_spot_on_the_wrap_is_redone_on_both_sides_and_nowhere_else(shape):
    spot, photo = (0.5, 0, 0.06), gravel(256)
    plain, once, twice = (texcore.tile(photo, shape, redo=[spot] * n, rng=1) for n in range(3))
    for changed in moved(plain, once), moved(once, twice), moved(plain, twice):
        middle, width = len(changed) // 2, changed.shape[1]
        assert changed[middle - 5 : middle + 5, [0, 3, -4, -1]].all()
        assert not changed[:, width // 5 : -width // 5].any()
    far = np.s_[:, plain.image.shape[1] // 3 : -plain.image.shape[1] // 3]
    assert np.abs(plain.image[far] - twice.image[far].astype(int)).max() <= 1
    assert np.array_equal(texcore.tile(photo, **twice.options).image, twice.image)


def test_a_stroke_keeps_a_wall_in_step_and_every_map_follows():
    wall = brick_wall((288, 336))
    material, stroke = (
        texcore.Material({"color": wall, "height": 255 - wall}),
        [(0.2, 0.2, 0.05), (0.7, 0.6, 0.05)],
    )
    plain, redone = (material.tile(redo=redo, rng=1).maps for redo in ([], [stroke]))
    assert np.mean(plain["color"] != redone["color"]) > 0.05
    assert np.mean((plain["color"] > 150) != (redone["color"] > 150)) < 0.003
    assert np.abs(255 - redone["color"].astype(int) - redone["height"]).max() <= 2


@pytest.mark.parametrize(
    "redo", [5, [(1, 2)], [(120, 40, 10)], [(0.5, 0.5, 0)], [(np.nan, 0, 0.1)]]
)
def test_a_bad_spot_is_refused(redo):
    with pytest.raises(ValueError, match="redo"):
        texcore.tile(gravel(64), redo=redo)
