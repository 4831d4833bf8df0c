"""The approximate search of the finer scales against brute force."""

from unittest import mock

import numpy as np
import pytest
import skimage.data
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_array_equal

import texcore
from texcore._kernels import fftw, gaussian
from texcore.imageops.blurs import gaussian_blur
from texcore.methods.gaussian.model import PatchModel, SamplerTuning
from texcore.methods.gaussian.sampling import descriptors_of
from texcore.patches.source_map import PLACED, SourceMap

PHOTO = np.ascontiguousarray(np.moveaxis(skimage.data.immunohistochemistry(), 2, 0), np.float32)
BLURRED = gaussian_blur(PHOTO, 1.4)
EXEMPLAR, LOW = (planes[:, :100, :111].copy() for planes in (PHOTO, BLURRED))
COUNT, WEIGHT = 5, 6


def search(corner, patch, penalty=None):
    """The neighbours found for a patch of the photo, and every corner's score by brute force."""
    window = np.s_[:, corner[0] : corner[0] + patch[0], corner[1] : corner[1] + patch[1]]
    old, base, known = PHOTO[window].copy(), BLURRED[window].copy(), np.indices(patch).min(0) < 4
    theirs, lows = (sliding_window_view(planes, (3, *patch))[0] for planes in (EXEMPLAR, LOW))
    scores = ((theirs[..., known] - old[:, known]) ** 2).sum(axis=2).mean(axis=2)
    scores += WEIGHT * ((lows - base) ** 2).sum(axis=2).mean(axis=(2, 3))
    tuning, descriptors = SamplerTuning(1, WEIGHT, False), descriptors_of(LOW, patch, COUNT)
    assert descriptors
    how = COUNT, PatchModel()._asdict(), 0, tuning._asdict(), 1, descriptors
    sources = np.concatenate([EXEMPLAR, LOW]), EXEMPLAR, base
    sampler = gaussian.GaussianSampler(fftw.function_table(), *sources, patch, *how)
    indices = np.arange(known.size, dtype=np.int32).reshape(patch)
    output = SourceMap(indices, (known * PLACED).astype(np.uint8))
    used = sampler.sample(output, old, np.zeros((1, 2), np.int32), np.ones(1, np.uint64), penalty)
    return used[0], scores if penalty is None else scores + penalty


@pytest.mark.parametrize("patch", [(12, 15), (27, 27)])
def test_a_patch_between_lattice_points_finds_itself(patch):
    assert_array_equal(search((37, 53), patch)[0][0], (37, 53))


@pytest.mark.parametrize("cost", [0, 5000])
def test_neighbours_are_distinct_in_order_and_nearly_the_best(cost):
    penalty, ratios = np.zeros((89, 100), np.float32), []
    penalty[:, :70] = cost
    for row in range(110, 350, 30):
        used, scores = search((row, 40), (12, 12), penalty)
        found = scores[tuple(used.T)]
        assert (np.diff(found) > 0).all()
        ratios.append(found.mean() / np.sort(scores, axis=None)[:COUNT].mean())
    assert np.mean(ratios) < 1.1


@pytest.mark.parametrize("tileable", [False, True])
def test_the_tuned_preset_uses_it_and_threads_do_not_change_the_bytes(tileable):
    exemplar = skimage.data.immunohistochemistry()[:96, :96]

    def grow(threads):
        return texcore.gaussian(exemplar, (300, 310), tileable=tileable, rng=1, threads=threads)

    with mock.patch.object(gaussian, "GaussianSampler", wraps=gaussian.GaussianSampler) as sampler:
        assert_array_equal(grow(1).image, grow(3).image)
    assert sampler.call_args.kwargs["descriptors"] is not None


def test_a_patch_continues_the_one_before_where_descriptors_see_nothing():
    grain = np.random.default_rng(0).uniform(0, 255, (1, 80, 80)).astype(np.float32)
    flat, patch = np.zeros_like(grain), (12, 12)
    how = 1, PatchModel()._asdict(), 0, SamplerTuning(1, 1, False)._asdict(), 1
    sources = np.concatenate([grain, flat]), grain, flat[:, :20, :12].copy()
    sampler = gaussian.GaussianSampler(
        fftw.function_table(), *sources, patch, *how, descriptors_of(flat, patch, 1)
    )
    output = SourceMap(np.arange(240, dtype=np.int32).reshape(20, 12), np.zeros((20, 12), np.uint8))
    pixels, seeds = np.zeros((1, 20, 12), np.float32), np.ones(1, np.uint64)
    first, second = (
        sampler.sample(output, pixels, np.int32([[row, 0]]), seeds, None) for row in (0, 8)
    )
    assert_array_equal((second - first).ravel(), (8, 0))
