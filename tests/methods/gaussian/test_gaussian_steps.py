"""The visible effect of each step of `texcore.gaussian`. Each test fails without its step."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

import texcore
from texcore.methods.gaussian import gaussian as method
from textures import blobs, noise, stripes

SEED = 1
SMOOTH = blobs((48, 48)).astype(float)
GRAINY = SMOOTH + 0.25 * noise((48, 48))


def grow(exemplar, shape=(72, 72), **options):
    options = {"patch_size": 12, "rng": SEED, "threads": 1, **options}
    return texcore.gaussian(exemplar, shape, **options).image


def grain(image):
    return (image - gaussian_filter(image, 0.7)).std()


def joins(image):
    """How sharply the image bends at the columns where patches start, against everywhere."""
    bends = np.abs(np.diff(image, 2, axis=1))
    return bends[:, 5::6].mean() / bends.mean()


@pytest.fixture
def unrestored(monkeypatch):
    """Leave out the restoring of spectrum and histogram, which would hide an earlier step."""
    monkeypatch.setattr(method, "restore_spectrum_and_histogram", lambda planes, *_: planes)


def test_tuned_output_is_as_smooth_as_the_exemplar():
    """Joins between patches add fine detail, which restoring the spectrum takes out."""
    assert grain(grow(SMOOTH, stitch="none")) / grain(SMOOTH) < 1.2


def test_tuned_output_regains_the_grain_that_averaging_loses():
    assert grain(grow(GRAINY, most_probable=True)) / grain(GRAINY) > 0.9


def test_tuned_output_of_two_tones_has_no_greys_between():
    image = grow(255.0 * (SMOOTH > 140))
    assert np.mean((image > 20) & (image < 235)) < 0.02


@pytest.mark.usefixtures("unrestored")
def test_tuned_output_does_not_drift_into_the_flat_part_of_the_exemplar():
    exemplar = noise((48, 48)).astype(float)
    exemplar[:, :20] = 128
    image = grow(exemplar, (120, 120), scales=1)
    assert image[60:].std() / exemplar.std() > 0.5


@pytest.mark.usefixtures("unrestored")
def test_tuned_conditioning_keeps_the_grain():
    image = grow(GRAINY, model="clg", sigma=5, scales=1, neighbors=30)
    assert grain(image) / grain(GRAINY) > 0.75


def test_a_sample_has_the_grain_that_the_mean_lacks():
    sample, mean = (grow(GRAINY, preset="paper", most_probable=flag) for flag in (False, True))
    assert grain(sample) / grain(GRAINY) > 0.85
    assert grain(mean) / grain(GRAINY) < 0.6


@pytest.mark.parametrize("stitch", ["cut", "average"])
def test_stitching_hides_the_joins_between_patches(stitch):
    plain, joined = (
        grow(SMOOTH, preset="paper", neighbors=4, stitch=how) for how in ("none", stitch)
    )
    assert grain(joined) / grain(plain) < 0.88


def test_a_cut_hides_the_joins_at_the_finer_scale_too():
    assert (
        joins(grow(SMOOTH, (144, 144), preset="paper", scales=2, neighbors=2, stitch="cut")) < 1.12
    )


def test_conditioning_on_the_overlap_hides_the_joins_between_patches():
    options = {"preset": "paper", "stitch": "none", "neighbors": 200, "sigma": 1}
    plain, joined = (grow(SMOOTH, (48, 48), model=model, **options) for model in ("lg", "clg"))
    assert joins(joined) / joins(plain) < 0.8


@pytest.mark.usefixtures("unrestored")
def test_theta_adds_grain_only_in_the_paper_preset():
    options = {"model": "rclg", "theta": 30, "stitch": "none", "scales": 1}
    assert grain(grow(SMOOTH, preset="paper", **options)) / grain(SMOOTH) > 3
    assert grain(grow(SMOOTH, preset="tuned", **options)) / grain(SMOOTH) < 3


@pytest.mark.parametrize("preset", ["paper", "tuned"])
def test_a_coarse_scale_continues_stripes_that_are_wider_than_a_patch(preset):
    exemplar = 0.8 * stripes((48, 96), 16) + 0.2 * noise((48, 96))
    options = {"preset": preset, "scales": 3, "patch_size": 8, "neighbors": 5}
    images = np.array([grow(exemplar, (48, 96), rng=seed, **options) for seed in range(4)])
    match = np.corrcoef(images[..., 16:].ravel(), images[..., :-16].ravel())[0, 1]
    assert match < {"paper": -0.8, "tuned": -0.6}[preset]  # one scale gives about -0.2


def test_a_finer_scale_adds_detail_but_no_contrast():
    image = grow(GRAINY, preset="paper", scales=2, stitch="cut", neighbors=3)
    assert grain(image) / grain(GRAINY) > 0.8
    assert image.std() / GRAINY.std() < 1.25


def test_finer_scales_are_not_conditioned_on_the_overlap():
    """Their patches hold only detail, so pulling them to the overlap's full values adds noise."""
    image = grow(SMOOTH, preset="paper", model="clg", sigma=0.5, scales=2, stitch="cut")
    assert grain(image) / grain(SMOOTH) < 2
