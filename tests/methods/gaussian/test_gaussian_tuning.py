"""What the tuned preset does for the picture. Each test fails without its step."""

from unittest import mock

import numpy as np
import skimage.data
from scipy.ndimage import laplace

import texcore
from texcore.analysis import scores
from texcore.analysis.near_copies import nearly_copied
from texcore.methods.gaussian import gaussian as method
from texcore.methods.gaussian import guides
from texcore.methods.gaussian.guides import random_guide
from texcore.methods.gaussian.restoring import restore_spectrum_and_histogram
from texcore.methods.gaussian.sizes import Sizes
from texcore.pixels.axes import Axes
from textures import blobs, noise


def grow(exemplar, side, **options):
    return texcore.gaussian(exemplar, (side, side), rng=1, threads=1, **options).image


def unrestored(exemplar, side, **options):
    with mock.patch.object(method, "restore_spectrum_and_histogram", lambda planes, *_: planes):
        return grow(exemplar, side, **options)


def test_few_blocks_are_near_copies_and_none_is_blurred():
    gravel = skimage.data.gravel()[:192, :192]
    theirs, ours = scores.on_one_scale(gravel, grow(gravel, 256, patch_size=18))
    assert nearly_copied(theirs, ours, 1) < 0.05
    assert 0.9 < scores.sharpness(scores.steps_of(theirs), scores.steps_of(ours)) < 1.1


def test_fine_grain_needs_little_amplifying_which_would_make_ripples():
    grass = skimage.data.grass()[:96, :96].astype(np.float32)
    assert np.diff(grass).std() / np.diff(unrestored(grass, 128)).std() < 1.3


def test_a_layouts_regions_do_not_grow_with_the_output():
    halves = np.float32(np.indices((1, 16, 16))[2] < 8)
    layout = random_guide(halves, (256, 256), np.random.default_rng(0))
    assert layout.reshape(4, 64, 4, 64).mean(axis=(1, 3)).std() < 0.08
    assert np.mean(np.abs(np.diff(layout)) > 0.5) < 0.25


def test_regions_of_one_colour_follow_the_layout():
    exemplar = np.kron(np.eye(2), np.full((32, 32), 200)) + 0.1 * noise((64, 64))
    plan = np.kron(np.eye(2), np.ones((64, 64))) > 0

    def planned(blurred, shape, rng):
        wide = np.pad(plan[::2, ::2], (0, max(shape)), "edge")[None, : shape[0], : shape[1]]
        return np.where(wide, blurred.max(), blurred.min())

    with mock.patch.object(guides, "random_guide", planned):
        assert np.mean((grow(exemplar, 128) > 125) != plan) < 0.3


def test_cuts_leave_no_steps_in_a_smooth_tile():
    exemplar = blobs((64, 64)).astype(np.float32)
    tile = np.pad(unrestored(exemplar, 96, tileable=True), 2, "wrap")
    assert laplace(tile).std() / laplace(exemplar).std() < 1.15


def test_broad_shapes_are_not_traded_for_grain():
    rows, cols = np.indices((96, 96))
    grain = 0.1 * noise((96, 96))
    exemplar, image = (
        np.float32(grain + shapes)[None] for shapes in (2 * cols, 4 * np.abs(rows - 48))
    )
    restored = restore_spectrum_and_histogram(image, exemplar, Axes(), 1)
    assert np.diff(restored).std() / np.diff(exemplar).std() < 1.5


def test_only_the_tuned_coarsest_patches_are_wider_and_they_still_fit():
    sizes = Sizes.resolved((256, 256), True, None, None, None, None)
    assert sizes.at_each_scale((256, 256), tuned=True) == [(18, 6), (30, 15)]
    assert sizes.at_each_scale((40, 256), tuned=True) == [(18, 6), (18, 9)]
    assert sizes.at_each_scale((256, 256), tuned=False) == [(18, 6), (18, 6)]


def test_restoring_mixes_no_opposite_edges_and_keeps_detail_that_is_right():
    exemplar = np.random.default_rng(0).normal(100, 20, (1, 64, 64)).astype(np.float32)
    kept = restore_spectrum_and_histogram(exemplar, exemplar, Axes(), 1)
    assert np.abs(kept - exemplar).mean() < 3
    blurred = (exemplar + np.roll(exemplar, 1, 1)) / 2
    flipped = blurred.copy()
    flipped[:, -1] = blurred[:, -1, ::-1]
    first, second = (
        restore_spectrum_and_histogram(image, exemplar, Axes(), 1) for image in (blurred, flipped)
    )
    change = np.abs(first - second)[0].mean(axis=1)
    assert change[0] < 0.2 * change[-2]
