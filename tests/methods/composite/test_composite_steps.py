"""Each step of composite synthesis, by its effect on the model, the layout or the picture."""

import warnings

import numpy as np
import pytest
import skimage.data
from scipy.ndimage import (
    gaussian_filter,
    label,
    maximum_filter,
    median_filter,
    minimum_filter,
)

import texcore
from texcore.methods.composite import quilted_layout, sampling
from texcore.methods.composite.bands import Bands
from texcore.methods.composite.proportions import with_proportions
from texcore.methods.composite.quilted_layout import _rounded_at_cuts
from texcore.methods.composite.regions import Regions
from texcore.methods.composite.selection import trial_labels
from texcore.methods.composite.statistics import LabelledImage
from texcore.methods.composite.warm_start import levels_like
from texcore.runtime.run import Run
from textures import blobs, noise

presets = pytest.mark.parametrize("preset", ["paper", "tuned"])
WHITE = np.random.default_rng(0).normal(size=(64, 64))
ROWS, COLS = np.indices((96, 96))


def gibbs_fill(exemplar, **options):
    """A new image on the exemplar's own layout, which is one label unless some are given."""
    defaults = {"labels": np.zeros(exemplar.shape[:2], int), "rounds": 0, "sweeps": 40, "rng": 1}
    return texcore.composite(exemplar, layout="exemplar", **defaults | options).image


def clique_types(exemplar, **options):
    model = texcore.CompositeModel.fit(exemplar, subtextures=1, rng=1, **options)
    return model._learned.subtextures.types


def new_layout(example, shape, preset="tuned", tileable=False, seed=1):
    regions = Regions(example.astype(np.uint8), np.arange(2)[:, None], np.arange(2))
    return regions.layout("synthesized", shape, tileable, Run(preset, seed, 1, None))


def roughness(image):
    return np.mean(np.diff(image.astype(float), axis=1) ** 2)


def correlation(image, offset):
    return np.corrcoef(image.ravel(), np.roll(image, offset, (0, 1)).ravel())[0, 1]


def islands(side, sigma):
    field = gaussian_filter(np.random.default_rng(0).random((side, side)), sigma)
    return field > np.quantile(field, 0.6)


def border_share(labels):
    return np.mean(labels[1:] != labels[:-1])


@presets
def test_pair_potentials_make_the_fill_as_smooth_as_the_exemplar(preset):
    exemplar = blobs((64, 64))
    assert 0.7 < roughness(gibbs_fill(exemplar, preset=preset)) / roughness(exemplar) < 1.5


def test_the_fill_keeps_the_contrast_that_smoothing_would_take():
    exemplar = blobs((64, 64))
    assert 0.85 < gibbs_fill(exemplar).std() / exemplar.std() < 1.15


@pytest.mark.filterwarnings("ignore:the exemplar has outlines")
def test_a_large_fill_is_nearly_settled_from_its_first_sweeps(monkeypatch):
    exemplar = blobs((64, 64))
    model = texcore.CompositeModel.fit(exemplar, subtextures=1, rounds=0, rng=1)
    cold = model.synthesize((96, 96), sweeps=3, rng=1)
    monkeypatch.setattr(sampling, "_LARGE_AREA", 96 * 96)
    warm, again = (model.synthesize((96, 96), sweeps=3, rng=1, threads=n) for n in (1, 3))
    assert len(warm.energy) == 3
    assert warm.energy.max() < 0.3 * cold.energy.min()
    assert np.array_equal(warm.image, again.image)
    assert model.synthesize((96, 96), rng=1).options["sweeps"] == 20


def test_a_warm_start_has_the_pilots_grain_and_histograms_but_not_its_pixels():
    labels = (COLS[:64, :64] >= 32).astype(np.uint8)
    streaks = gaussian_filter(WHITE, (0, 3))
    levels = (np.digitize(streaks, [-0.3, 0, 0.3]) * 2 + 16 * labels).astype(np.uint8)
    layout = np.tile(labels, (3, 3))
    pilot = LabelledImage(levels[None], labels, 2)
    drawn = levels_like(pilot, layout, Run("tuned", 1, 1, None))[0]
    assert np.bincount(drawn.ravel()) / 9 == pytest.approx(np.bincount(levels.ravel()), rel=0.15)
    detail = drawn - 16.0 * layout
    assert correlation(detail, (0, 2)) > 0.6 > 0.2 > correlation(detail, (2, 0))
    assert abs(np.corrcoef(detail[:64, :64].ravel(), streaks.ravel())[0, 1]) < 0.2


def test_the_fill_invents_no_colours():
    """The colours lie on a ring, which bands drawn independently would fill in."""
    ring = np.dstack([np.cos(3 * WHITE), np.sin(3 * WHITE)])
    radii = np.linalg.norm(gibbs_fill(ring), axis=2)
    assert np.mean(np.abs(radii - 1) < 0.15) > 0.9


@presets
def test_a_selected_long_clique_shows_in_the_fill(preset):
    exemplar = WHITE + np.roll(WHITE, (3, -2), (0, 1))
    image = gibbs_fill(exemplar, rounds=1, clique_length=4, preset=preset)
    assert 0.2 < correlation(image, (3, -2)) < 0.6


def test_labels_without_a_clique_between_them_still_join_smoothly():
    exemplar, labels = blobs((64, 64)), COLS[:64, :64] // 8 % 2
    joined, apart = (
        gibbs_fill(exemplar, labels=labels, interactions=on, preset="paper") for on in (True, False)
    )
    steps = [np.abs(x[:, 7:-1:8] - x[:, 8::8].astype(float)).mean() for x in (joined, apart)]
    assert steps[0] < 0.6 * steps[1]


def test_selection_stops_when_only_noise_is_left():
    assert len(clique_types(WHITE, rounds=8, clique_length=3)) < 6


@presets
def test_selection_stops_within_the_exemplars_own_variation(preset):
    """The contrast changes from place to place, far more than sampling noise would explain."""
    smooth = gaussian_filter(np.random.default_rng(0).normal(size=(96, 96)), 1.5)
    exemplar = smooth * (1 + 3 * (COLS // 24 % 2 == ROWS // 24 % 2))
    assert len(clique_types(exemplar, clique_length=6, preset=preset)) < 7


def test_a_trial_on_a_large_map_keeps_thin_lines_and_every_label():
    rows, cols = np.indices((1024, 1024))
    lines = (rows % 16 == 1).astype(np.uint8)
    assert np.array_equal(trial_labels(lines), lines[:256, :256])
    assert len(np.unique(trial_labels((cols // 205).astype(np.uint8)))) == 5


def test_the_tuned_fill_is_as_smooth_along_diagonals_as_the_exemplar():
    exemplar = gaussian_filter(WHITE, 1) + 2 * np.roll(gaussian_filter(WHITE, 1), (1, 1), (0, 1))
    exemplar = sum(np.roll(exemplar, (n, n), (0, 1)) for n in range(5))
    image = gibbs_fill(exemplar)
    assert correlation(image, (2, 2)) > correlation(image, (2, -2)) + 0.1


def test_selection_prefers_the_band_with_more_contrast():
    strong = 60 * (WHITE + 0.5 * np.roll(WHITE, (3, -2), (0, 1)))
    faint = 3 * (WHITE.T + np.roll(WHITE.T, (2, 2), (0, 1)))
    types = clique_types(np.dstack([strong, faint]), rounds=1, clique_length=4)
    assert types[-1, 2:].tolist() == [0, 3, -2]


def test_only_the_paper_preset_tries_every_long_offset():
    exemplar = WHITE + np.roll(WHITE, (5, 3), (0, 1))
    for preset in ("paper", "tuned"):
        offsets = clique_types(exemplar, rounds=1, clique_length=6, preset=preset)[:, 3:]
        assert ([5, 3] in offsets.tolist()) == (preset == "paper")


def test_grey_stored_as_colour_is_one_band():
    assert len(Bands.of(np.float32([noise((32, 32))] * 3))[0].axes) == 1


def test_one_stray_pixel_does_not_coarsen_the_levels():
    planes = np.float32([noise((64, 64)) / 8])
    planes[0, 0, 0] = 255
    bands, levels = Bands.of(planes)
    assert np.median(np.abs(bands.planes(levels) - planes)) < 0.5


@presets
def test_a_layout_keeps_the_spacing_of_stripes(preset):
    layout = new_layout(COLS // 12 % 2, (96, 96), preset)
    assert correlation(layout, (0, 12)) < -0.6
    assert correlation(layout, (12, 0)) > 0.6


def test_long_offsets_keep_the_spacing_of_a_grid_of_dots():
    layout = new_layout((ROWS % 24 < 10) & (COLS % 24 < 10), (96, 96))
    assert min(correlation(layout, (24, 0)), correlation(layout, (0, 24))) > 0.25


@presets
def test_a_layout_has_islands_like_the_examples(preset):
    example = islands(96, 4)
    layout = new_layout(example, (192, 192), preset)
    assert 0.85 < border_share(layout) / border_share(example) < 1.15
    assert label(layout)[1] < 2 * 4 * label(example)[1]


@presets
def test_a_tileable_layout_continues_across_its_edges(preset):
    layout = new_layout(islands(96, 4), (96, 96), preset, tileable=True)
    assert np.mean([layout[0] != layout[-1], layout[:, 0] != layout[:, -1]]) < 0.15


def test_a_tileable_layout_keeps_the_share_of_a_label_that_lay_along_an_edge():
    example = islands(96, 4) | (ROWS < 24)
    layout = new_layout(example, (96, 96), "paper", tileable=True)
    assert layout.mean() == pytest.approx(example.mean(), rel=0.004)


@presets
@pytest.mark.parametrize("top", [32, 48])
def test_a_tileable_layout_keeps_the_shares_of_two_bands(preset, top):
    layout = new_layout(top > ROWS, (96, 96), preset, tileable=True)
    assert layout.mean() == pytest.approx(top / 96, abs=0.05)


def test_restoring_the_shares_puts_no_rim_between_other_labels():
    labels = np.digitize(COLS, [56, 68]).astype(np.uint8)
    moved = with_proportions(labels, np.array([0.45, 0.15, 0.4]), 0.01, False)
    assert np.mean(moved == 0) < np.mean(labels == 0)
    assert (np.diff(moved.astype(int)) >= 0).all()


def test_a_tuned_layout_keeps_thin_cracks_connected():
    points = np.random.default_rng(0).random((24, 2)) * 96
    cells = np.hypot(ROWS[..., None] - points[:, 0], COLS[..., None] - points[:, 1]).argmin(axis=2)
    cracks = maximum_filter(cells, 3) != minimum_filter(cells, 3)
    layouts = [new_layout(cracks, (128, 128), seed=seed) for seed in range(4)]
    pieces = [np.bincount(label(layout, np.ones((3, 3)))[0].ravel())[1:] for layout in layouts]
    assert np.mean([sizes.max() / sizes.sum() for sizes in pieces]) > 0.7
    assert 0.85 < np.mean(list(map(border_share, layouts))) / border_share(cracks) < 1.15


@pytest.mark.parametrize("seed", range(4))
def test_a_tuned_layout_keeps_a_region_wider_than_its_patches(seed):
    assert new_layout(ROWS < 32, (144, 144), seed=seed).mean() == pytest.approx(1 / 3, abs=0.05)


def test_the_paper_preset_keeps_a_sky_on_top_and_the_tuned_one_rearranges():
    sky = ROWS < 32
    paper, tuned = (
        np.mean([new_layout(sky, (96, 96), preset, seed=seed) == sky for seed in range(3)])
        for preset in ("paper", "tuned")
    )
    assert paper > 0.9
    assert tuned < 0.8


def test_a_large_example_gives_islands_of_its_own_size():
    example = np.kron(islands(100, 3), np.ones((4, 4)))
    layout = new_layout(example, (256, 256))
    assert 0.75 < border_share(layout) / border_share(example) < 1.25


def test_a_corner_that_a_cut_made_is_rounded_and_the_examples_own_is_kept():
    square = ((np.abs(ROWS - 48) < 16) & (np.abs(COLS - 48) < 16)).astype(np.uint8)
    assert np.array_equal(_rounded_at_cuts(square, ROWS, COLS, 4, False, 1), square)
    rounded = _rounded_at_cuts(square, ROWS + 5 * square, COLS, 4, False, 1)
    assert (rounded[33, 33], rounded[35, 48]) == (0, 1)


def test_a_tuned_layout_has_few_corners_where_its_patches_meet(monkeypatch):
    def corners():
        layouts = [new_layout(ROWS + COLS // 2 < 60, (200, 200), seed=seed) for seed in range(2)]
        return sum(np.sum(median_filter(layout, 5) != layout) for layout in layouts)

    rounded = corners()
    monkeypatch.setattr(quilted_layout, "_rounded_at_cuts", lambda labels, *_: labels)
    assert rounded < 0.9 * corners()


@pytest.mark.parametrize(
    ("large", "step", "left"), [(8, "_PRICE_STEP", 0.8), (1, "_LARGE_PRICE_STEP", 0.9)]
)
def test_a_tuned_layout_keeps_its_mix_of_thin_and_broad_parts(monkeypatch, large, step, left):
    monkeypatch.setattr(quilted_layout, "_LARGE", large)
    tissue = skimage.data.immunohistochemistry()[:384:3, :384:3, 2]
    example = np.digitize(tissue, np.quantile(tissue, [0.3, 0.7]))

    def error():
        layouts = [new_layout(example, (192, 192), seed=seed) for seed in range(4)]
        return np.abs([border_share(layout) - border_share(example) for layout in layouts]).mean()

    priced = error()
    monkeypatch.setattr(quilted_layout, step, 0)
    assert priced < left * error()


@pytest.mark.parametrize("budget", [3, 7, 20])
def test_a_budget_of_cliques_is_spent_exactly(budget):
    assert len(clique_types(WHITE, cliques=budget, clique_length=5)) == budget


def test_the_gibbs_fill_says_when_it_loses_shapes_and_not_when_there_are_none(tmp_path):
    small = {"subtextures": 1, "clique_length": 5, "rng": 1}
    texcore.CompositeModel.fit(skimage.data.gravel()[:96, :96], **small).save(tmp_path / "m.npz")
    with pytest.warns(UserWarning, match="--fill quilt"):
        texcore.load_model(tmp_path / "m.npz").synthesize((96, 96), rng=1)
    with warnings.catch_warnings(action="error"):
        texcore.composite(noise((96, 96)), (96, 96), **small)
