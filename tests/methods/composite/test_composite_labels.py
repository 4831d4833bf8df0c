"""Which subtextures a fit finds, and how many."""

import numpy as np
import pytest
import skimage.data
from scipy.ndimage import gaussian_filter

import texcore

presets = pytest.mark.parametrize("preset", ["paper", "tuned"])
WHITE = np.random.default_rng(0).normal(size=(128, 128))
ROWS, COLS = np.indices(WHITE.shape)


def found(levels, **options):
    image = levels.clip(0, 255).astype(np.uint8)
    return texcore.CompositeModel.fit(image, rounds=0, clique_length=1, rng=1, **options).labels


def purity(labels, truth):
    """The share of pixels that lie in the true region where most of their label does."""
    return sum(np.bincount(truth[labels == k]).max() for k in np.unique(labels)) / truth.size


@presets
def test_a_grain_is_told_from_its_own_transpose(preset):
    grain = 128 + 50 * gaussian_filter(WHITE, (6, 0.7))
    right = COLS >= 64
    assert purity(found(np.where(right, grain.T, grain), preset=preset), right) > 0.93


@presets
@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_the_picture_decides_the_number_of_labels(preset, count):
    truth = COLS * count // 128
    colours = np.array([(200, 60, 60), (60, 60, 200), (60, 200, 60), (220, 220, 90)])
    labels = found(colours[truth] + 8 * WHITE[..., None], preset=preset)
    assert labels.max() + 1 == count
    assert purity(labels, truth) > (0.95 if preset == "tuned" else 0.9)  # its disc is 8 pixels


def test_the_paper_preset_has_the_papers_disc_and_keeps_its_one_threshold():
    image = np.uint8(128 + 50 * gaussian_filter(WHITE, 1) + 60 * (COLS > 50))
    usual, of_8, of_3 = (
        texcore.segment(image, preset="paper", radius=r, rng=1) for r in (None, 8, 3)
    )
    assert np.array_equal(usual, of_8)
    assert not np.array_equal(usual, of_3)
    assert not found(128 + 20 * WHITE + 3 * (COLS > 64), preset="paper").any()


@pytest.mark.parametrize("option", [{"soft_bins": False}, {"shifts": False}])
def test_the_papers_comparisons_of_segmentation_come_out_as_it_says(option):
    tissue = skimage.data.immunohistochemistry()[:384:2, :384:2]
    full, reduced = (texcore.segment(tissue, preset="paper", rng=1, **o) for o in ({}, option))
    assert reduced.max() > full.max()


def test_soft_edged_stripes_get_two_labels():
    stripes = (COLS + ROWS // 4) // 12 % 2
    labels = found(gaussian_filter(40 + 170 * stripes, 1) + 6 * WHITE)
    assert labels.max() == 1
    assert purity(labels, stripes.astype(int)) > 0.95


def test_the_tuned_labels_follow_cracks_thinner_than_the_segmentations_disc():
    cracks = (COLS < 80) & (ROWS % 16 < 2)
    labels = found(np.where(cracks | (COLS >= 80), 40, 200) + 6 * WHITE, subtextures=2)
    assert np.mean(labels[cracks] == labels[64, 110]) > 0.9
