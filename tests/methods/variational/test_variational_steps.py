"""The visible effect of each step of `variational` and `random_phase`.

Each test fails without its step. Later steps that would hide the loss are switched off by options.
"""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter
from scipy.spatial import KDTree
from skimage.feature import match_template

import texcore
from texcore.methods.variational import descent
from textures import blobs, noise

SEED = 1
SMOOTH = blobs((48, 48)).astype(float)
GRAINY = SMOOTH + 0.25 * noise((48, 48))
TWO_TONES = 255.0 * (SMOOTH > 140)
PALETTE = np.array([[250, 20, 20], [20, 200, 20], [20, 20, 150], [240, 240, 60], [0, 0, 0]], float)
FIVE_COLOURS = PALETTE[np.digitize(SMOOTH, np.quantile(SMOOTH, [0.2, 0.4, 0.6, 0.8]))]
presets = pytest.mark.parametrize("preset", ["paper", "tuned"])


def grow(exemplar, shape=(64, 64), **options):
    small = {"patch_size": 6, "atoms": 24, "scales": 2, "iterations": 4, "preset": "paper"}
    small["refinements"] = 0
    return texcore.variational(exemplar, shape, rng=SEED, threads=1, **small | options).image


def grain(image):
    return (image - gaussian_filter(image, 0.7)).std()


def greys(image):
    """The share of pixels that are far from both black and white."""
    return np.mean((image > 40) & (image < 215))


def patch_error(image, exemplar):
    """The mean distance from a small patch to the exemplar's nearest, in standard deviations."""
    ours, theirs = (np.lib.stride_tricks.sliding_window_view(a, (4, 4)) for a in (image, exemplar))
    distances, _ = KDTree(theirs.reshape(-1, 16)).query(ours[::3, ::3].reshape(-1, 16))
    return distances.mean() / 4 / exemplar.std()


def test_the_patch_term_makes_patches_like_the_exemplars():
    image = grow(SMOOTH, scales=1, weights=(3, 0, 1), iterations=8, post_process=False)
    assert patch_error(image, SMOOTH) < 0.4


@presets
def test_the_spectrum_term_keeps_the_grain_that_the_patch_term_smooths(preset):
    image = grow(GRAINY, preset=preset, weights=(1, 3, 0), post_process=False)
    assert grain(image) / grain(GRAINY) > 0.7


@presets
def test_the_histogram_term_pulls_values_to_the_exemplars(preset):
    image = grow(TWO_TONES, preset=preset, weights=(1, 1, 8), post_process=False)
    assert greys(image) < 0.05


def test_alternated_projections_end_on_the_histogram():
    assert greys(grow(TWO_TONES, alternate=True, post_process=False)) < 0.01


def test_quotas_keep_a_rare_pattern_rare():
    exemplar = np.tile([0.0, 0, 255, 255], (48, 12))
    exemplar[:10] = exemplar.T[:10]
    start = np.tile([0.0, 0, 255, 255], (64, 16)).T  # only the rare, horizontal stripes
    image = grow(exemplar, start=start, scales=1, binary=True, weights=(1, 0, 0), iterations=1)
    down, across = (np.abs(np.diff(image, axis=axis)).mean() for axis in (0, 1))
    assert across / (across + down) > 0.3


def test_random_offsets_hide_the_grid_of_patches():
    image = grow(SMOOTH, (72, 72), scales=1, step=6, iterations=8, post_process=False)
    jumps = np.abs(image - np.roll(image, 1, 0)).reshape(-1, 6, 72).mean(axis=(0, 2))
    assert jumps.max() / jumps.min() < 1.55


def test_coarse_scales_make_shapes_larger_than_a_patch():
    exemplar = np.kron(TWO_TONES[:24, :24], np.ones((4, 4)))
    image = grow(exemplar, scales=3, weights=(1, 0, 1), iterations=(12, 2, 2))
    assert gaussian_filter(image, 4).std() / gaussian_filter(exemplar, 4).std() > 0.6


def test_a_start_from_a_quilt_keeps_its_detail():
    image = grow(GRAINY, preset="tuned", start="quilt", iterations=0, post_process=False)
    assert patch_error(image, GRAINY) < 0.28


def test_the_smooth_spectrum_adds_grain_to_a_start_that_has_none():
    image = grow(GRAINY, start=blobs((64, 64), 3), spectrum="smooth", scales=1, iterations=0)
    assert grain(image) / grain(GRAINY) > 0.9


@presets
def test_post_processing_restores_the_grain(preset):
    image = grow(GRAINY, preset=preset, weights=(20, 1, 0))
    assert grain(image) / grain(GRAINY) > 0.6


def test_joint_histogram_matching_invents_fewer_colours():
    def colour_error(preset):
        image = grow(
            FIVE_COLOURS,
            preset=preset,
            start="noise",
            spectrum="exact",
            weights=(0, 1, 1),
            iterations=0,
        )
        return KDTree(PALETTE).query(image.reshape(-1, 3))[0].mean()

    assert colour_error("tuned") / colour_error("paper") < 0.6


def test_joint_histogram_matching_makes_neighbouring_pixels_agree():
    image = grow(SMOOTH, preset="tuned", start="noise", scales=1, weights=(0, 0, 1), iterations=0)
    assert np.corrcoef(image[1:].ravel(), image[:-1].ravel())[0, 1] > 0.1


def test_the_tuned_preset_post_processes_the_coarse_scales_too():
    """White noise is nearly flat once it is shrunk, so its large shapes must be amplified there."""
    exemplar = np.kron(SMOOTH, np.ones((2, 2)))
    options = {"spectrum": "exact", "weights": (0, 0, 1), "iterations": 0}
    image = grow(exemplar, start=noise((64, 64)).astype(float), preset="tuned", scales=3, **options)
    assert gaussian_filter(image, 2).std() / exemplar.std() > 0.55


def test_refinement_makes_patches_more_like_the_exemplars():
    plain, refined = (patch_error(grow(GRAINY, refinements=count), GRAINY) for count in (0, 3))
    assert refined < 0.85 * plain


def test_refinement_restores_the_grain_that_blending_smooths():
    image = grow(GRAINY, refinements=3, weights=(1, 1, 0), step=1, post_process=False)
    assert grain(image) / grain(GRAINY) > 0.9


def test_refinement_uses_all_of_the_exemplar_in_a_large_output():
    exemplar = np.tile([0.0, 0, 255, 255], (48, 12))
    exemplar[:10] = exemplar.T[:10]
    start = np.tile([0.0, 0, 255, 255], (280, 70)).T  # only the rare, horizontal stripes
    options = {"scales": 1, "weights": (1, 0, 0), "iterations": 0, "refinements": 1}
    image = grow(exemplar, start.shape, start=start, **options)
    for band in np.split(image, 2):
        down, across = (np.abs(np.diff(band, axis=axis)).mean() for axis in (0, 1))
        assert across / (across + down) > 0.3


@presets
def test_refinement_makes_no_blotches_of_a_colour_at_the_exemplars_rim(preset):
    exemplar = GRAINY.copy()
    exemplar[0] = -200
    assert grow(exemplar, preset=preset, refinements=2, scales=1).min() > GRAINY.min() - 1


def test_refinement_does_not_rebuild_the_exemplar():
    exemplar = blobs((96, 96)) + 0.25 * noise((96, 96))
    model = texcore.VariationalModel.fit(exemplar, atoms=32, rng=SEED)
    # One seed's score varies too much to tell this from refinement with whole coarse patches.
    images = [model.synthesize((96, 96), start="noise", rng=seed).image for seed in (1, 2, 3)]
    blocks = np.reshape(images, (9, 32, 3, 32)).swapaxes(1, 2).reshape(-1, 32, 32)
    assert np.mean([match_template(exemplar, block).max() for block in blocks]) < 0.48


@pytest.mark.parametrize("method", [grow, texcore.random_phase], ids=["variational", "phase"])
def test_histograms_are_matched_along_the_exemplars_own_colour_axes(method):
    """The sum of the two channels has two tones, although neither channel has."""
    tone, tint = TWO_TONES, 0.6 * blobs((48, 48), 5)
    exemplar = np.dstack([tone + tint, tone - tint])
    image = method(exemplar) if method is grow else method(exemplar, rng=SEED).image
    assert greys(image.mean(axis=2)) < 0.02


def test_random_phase_makes_no_streaks_of_the_jump_between_the_exemplars_edges():
    exemplar = noise((48, 48)) + 4.0 * np.arange(48)
    image = texcore.random_phase(exemplar, (48, 48), preset="paper", rng=SEED).image
    assert np.diff(image.mean(axis=0)).std() < 24


def test_random_phase_makes_no_streaks_of_the_edge_of_a_padded_exemplar():
    exemplar = np.cos(2 * np.pi * (np.indices((48, 48)) + 0.5) / 48).sum(axis=0)
    exemplar[24, 24], exemplar[0, 0] = -2.1, 2.1
    image = texcore.random_phase(exemplar, (96, 96), preset="paper", rng=SEED).image
    assert grain(image) / image.std() < 0.06


def test_an_output_large_enough_to_share_out_is_the_same_at_any_thread_count():
    model = texcore.VariationalModel.fit(FIVE_COLOURS, patch_size=6, atoms=16, scales=1, rng=SEED)
    one, three = (
        model.synthesize((420, 430), start="noise", iterations=1, refinements=1, rng=1, threads=n)
        for n in (1, 3)
    )
    assert one.image.tobytes() == three.image.tobytes()
    assert one.energy.tobytes() == three.energy.tobytes()


def test_refined_output_has_its_colours_matched_jointly_too(monkeypatch):
    def strangeness():
        image = grow(FIVE_COLOURS, preset="tuned", refinements=2)
        return KDTree(PALETTE).query(image.reshape(-1, 3))[0].mean()

    matched = strangeness()
    monkeypatch.setattr(descent, "jointly_matched", lambda image, *_: image)
    assert matched < 0.7 * strangeness()


def test_refinement_starts_from_the_exemplars_contrast(monkeypatch):
    """Its atoms have no weights, so a dull image would draw only the dull ones."""
    contrasts = []
    monkeypatch.setattr(
        descent.Refinement, "imposed_on", lambda _, x: contrasts.append(x.std()) or x
    )
    grow(TWO_TONES, refinements=1, scales=1, weights=(9, 1, 1))
    assert contrasts[0] == pytest.approx(TWO_TONES.std(), rel=0.01)


def test_refinement_keeps_to_the_exemplars_histogram_between_rounds(monkeypatch):
    shares, one_round = [], descent.Refinement.imposed_on

    def watched(self, planes):
        planes = one_round(self, planes)
        shares.append(np.mean(np.abs(planes - np.mean([planes.min(), planes.max()])) < 80))
        return planes

    monkeypatch.setattr(descent.Refinement, "imposed_on", watched)
    grow(TWO_TONES, refinements=2, scales=1)
    assert max(shares) < 0.01


@pytest.mark.parametrize(("refinements", "expected"), [(None, (10, 3, 1)), (0, (10, 5, 2))])
def test_fine_scales_take_fewer_iterations_when_they_are_refined(refinements, expected):
    options = {"patch_size": 4, "atoms": 8, "scales": 3, "refinements": refinements}
    assert texcore.variational(SMOOTH, (24, 24), **options).options["iterations"] == expected
