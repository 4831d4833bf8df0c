"""The steps of `tile` whose loss the larger ones would hide."""

import numpy as np
import skimage.data
from scipy.spatial import KDTree

import texcore
from photos import planks
from textures import blobs, brick_wall

GRAVEL = skimage.data.gravel()


def test_burnt_out_glare_goes():
    rows, cols = np.mgrid[:400, :400]
    photo = np.where(np.hypot(rows - 200, cols - 170) < 14, np.uint8(255), GRAVEL[:400, :400])
    assert texcore.prepare(photo).findings.blemishes()[200, 170]


def test_periods_that_alternate_are_fitted_in_pairs():
    tones = 1 + 0.12 * np.sign(np.sin(np.pi * np.arange(418) / 44))
    wall = (brick_wall((300, 418), brick=(18, 44)) * tones).astype(np.uint8)
    assert texcore.tile(wall, rng=0).image.shape[1] == 8 * 44


def test_a_copy_comes_from_far_across_the_tile():
    distances = []
    for seed in range(3):
        source = texcore.tile(
            GRAVEL[:384, :384], straighten=False, elements="none", rng=seed
        ).source[..., 1:]
        shifts = (source - np.dstack(np.indices((384, 384))) + 192) % 384 - 192
        distances.append(np.linalg.norm(shifts[shifts.any(axis=2)], axis=1).mean())
    assert np.mean(distances) > 195


def test_stones_of_one_colour_are_not_fused():
    rng = np.random.default_rng(0)
    nearest = KDTree(rng.uniform(0, 300, (70, 2))).query(np.dstack(np.indices((300, 300))), 2)[0]
    depth = (nearest[..., 1] - nearest[..., 0]) / 2
    photo = (np.where(depth < 1.5, 60, 170) + rng.normal(0, 6, depth.shape)).astype(np.uint8)
    tile = texcore.tile(photo, (500, 500), straighten=False, clean=0, rng=0)
    assert np.mean(np.abs(np.diff(tile.apply(depth, blend=False))) > 3) < 0.004


def test_faint_joints_run_on_unbroken():
    joints = np.broadcast_to(planks((300, 400)).mean(axis=0) < 80, (300, 400))
    photo = np.where(joints, 110, 150) + 0.75 * (blobs(joints.shape, 3) - 128.0)
    grown = texcore.tile(photo.clip(0, 255).astype(np.uint8), (600, 400), rng=0).apply(joints)
    assert np.sum(grown != np.roll(grown, 1, axis=0)) < 3 * grown[0].sum()
