"""The sampler against brute force."""

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose, assert_array_equal

from texcore._kernels import fftw, gaussian
from texcore.methods.gaussian.model import STITCHES, PatchModel, SamplerTuning
from texcore.patches.source_map import PLACED, SourceMap

PATCH, COUNT, PAPER = 8, 6, SamplerTuning()
ROWS, COLS = np.indices((PATCH, PATCH))
OVERLAPS = {"left": COLS < 3, "top": ROWS < 3, "corner": (ROWS < 3) | (COLS < 3), "none": ROWS < 0}
EXEMPLAR, LOW, OLD, BASE = (
    np.random.default_rng(seed).integers(256, size=(3, *size)).astype(np.float32)
    for seed, size in enumerate([(25, 31), (25, 31), (PATCH, PATCH), (PATCH, PATCH)])
)


def patches(planes):
    return sliding_window_view(planes.astype(float), (3, PATCH, PATCH))[0]


def distances(planes, query, mask):
    return (((patches(planes) - query) ** 2) * mask).sum(axis=(2, 3, 4)) / max(mask.sum(), 1)


def best(scores):
    return np.unravel_index(np.argsort(scores, axis=None)[:COUNT], scores.shape)


def sample(known, finer=False, stitch="none", penalty=None, tuning=PAPER):
    """One most probable patch on a canvas of its own size: the pixels, and its neighbours."""
    sources = EXEMPLAR, EXEMPLAR, np.empty((0, 1, 1), np.float32)
    if finer:
        sources = np.concatenate([EXEMPLAR, LOW]), EXEMPLAR - LOW, BASE
    model, join = PatchModel(most_probable=True)._asdict(), STITCHES.index(stitch)
    sampler = gaussian.GaussianSampler(
        fftw.function_table(), *sources, known.shape, COUNT, model, join, tuning._asdict(), 1
    )
    output = SourceMap((ROWS * PATCH + COLS).astype(np.int32), (known * PLACED).astype(np.uint8))
    pixels = OLD.copy()
    used = sampler.sample(
        output, pixels, np.zeros((1, 2), np.int32), np.ones(1, np.uint64), penalty
    )
    assert (output.state == PLACED).all()
    return pixels, tuple(used[0].T)


@pytest.mark.parametrize("overlap", ["left", "top", "corner"])
def test_neighbours_are_nearest_on_the_overlap(overlap):  # eq. 13
    pixels, used = sample(OVERLAPS[overlap])
    assert_array_equal(used, best(distances(EXEMPLAR, OLD, OVERLAPS[overlap])))
    assert_allclose(pixels, patches(EXEMPLAR)[used].mean(axis=0), atol=1e-3)


@pytest.mark.parametrize("overlap", OVERLAPS)
def test_a_finer_scale_also_matches_the_coarser_and_adds_detail_to_it(overlap):  # eq. 14
    pixels, used = sample(OVERLAPS[overlap], finer=True)
    scores = distances(EXEMPLAR, OLD, OVERLAPS[overlap]) + distances(LOW, BASE, ROWS >= 0)
    assert_array_equal(used, best(scores))
    assert_allclose(pixels, BASE + patches(EXEMPLAR - LOW)[used].mean(axis=0), atol=1e-3)


def test_a_penalty_adds_to_the_mean_distance():
    scores = distances(EXEMPLAR, OLD, OVERLAPS["corner"])
    penalty = np.random.default_rng(5).uniform(0, 9000, scores.shape).astype(np.float32)
    assert_array_equal(sample(OVERLAPS["corner"], penalty=penalty)[1], best(scores + penalty))


def test_the_seed_patch_is_a_copy():
    pixels, used = sample(OVERLAPS["none"])
    assert_allclose(pixels, patches(EXEMPLAR)[used][0], atol=1e-3)


def test_averaging_mixes_only_the_overlap():
    known = OVERLAPS["corner"]
    new = sample(known)[0]
    assert_allclose(sample(known, stitch="average")[0], np.where(known, (OLD + new) / 2, new))


def test_a_cut_keeps_the_old_pixels_on_one_side():
    new, cut = (sample(OVERLAPS["left"], stitch=stitch)[0] for stitch in ("none", "cut"))
    kept = (cut == OLD).all(axis=0)
    assert_array_equal(cut, np.where(kept, OLD, new))
    assert_array_equal(kept, kept.sum(axis=1, keepdims=True) > COLS)
    assert kept.any()
    assert not kept[~OVERLAPS["left"]].any()


def test_a_weighted_base_can_guide_the_search_without_being_added():
    known = OVERLAPS["corner"]
    pixels, used = sample(known, finer=True, tuning=SamplerTuning(base_weight=6, adds_base=False))
    scores = distances(EXEMPLAR, OLD, known) + 6 * distances(LOW, BASE, ROWS >= 0)
    assert_array_equal(used, best(scores))
    assert_allclose(pixels, patches(EXEMPLAR - LOW)[used].mean(axis=0), atol=1e-3)


@pytest.mark.parametrize("spacing", [6, 20], ids=["enough room", "too little"])
def test_spaced_neighbours_are_the_best_that_keep_their_distance(spacing):
    scores, expected = distances(EXEMPLAR, OLD, OVERLAPS["left"]), []
    for corner in np.transpose(np.unravel_index(np.argsort(scores, axis=None), scores.shape)):
        if all(np.abs(corner - other).max() >= spacing for other in expected):
            expected.append(corner)
    used = sample(OVERLAPS["left"], tuning=SamplerTuning(spacing))[1]
    assert_array_equal(np.transpose(used), np.resize(expected, (COUNT, 2)))


def blended_patch(radius):
    """The first plane of a patch cut into a larger canvas, whose top and left are placed."""
    known = np.pad(OVERLAPS["corner"], ((1, 0), (1, 0)), constant_values=True)
    pixels = np.pad(OLD, ((0, 0), (1, 0), (1, 0)))
    sources = EXEMPLAR, EXEMPLAR, np.empty((0, 1, 1), np.float32)
    model, tuning = PatchModel(most_probable=True), SamplerTuning(blend_radius=radius)
    how = COUNT, model._asdict(), STITCHES.index("cut"), tuning._asdict(), 1
    sampler = gaussian.GaussianSampler(fftw.function_table(), *sources, (PATCH, PATCH), *how)
    indices = np.arange(known.size, dtype=np.int32).reshape(known.shape)
    output = SourceMap(indices, (known * PLACED).astype(np.uint8))
    sampler.sample(output, pixels, np.ones((1, 2), np.int32), np.ones(1, np.uint64), None)
    return pixels[0, 1:, 1:].ravel()


def test_blending_solves_the_screened_poisson_equation():
    known, radius = OVERLAPS["corner"], 2
    new, cut, blended = sample(known)[0][0].ravel(), blended_patch(1e-3), blended_patch(radius)
    gaps, taken = np.ma.array(new - OLD[0].ravel(), mask=~known.ravel()), np.abs(cut - new) < 0.01
    matrix, load = np.eye(PATCH**2) / radius**2, np.zeros(PATCH**2)
    for i, j in np.ndindex(matrix.shape):
        if abs(i // PATCH - j // PATCH) + abs(i % PATCH - j % PATCH) == 1:
            matrix[i, [i, j]] += 1, -1
            if taken[i] != taken[j]:
                load[i] += gaps[[i, j]].mean() * (-1 if taken[i] else 1)
    free = ((ROWS > 0) & (COLS > 0)).ravel()  # the others touch old pixels outside the patch
    correction = np.zeros(PATCH**2)
    correction[free] = np.linalg.solve(matrix[free][:, free], load[free])
    assert_array_equal(blended[~free], OLD[0].ravel()[~free])
    assert np.abs(blended - cut - correction).max() < 1e-3 * np.abs(correction).max()


def test_wide_patches_are_blended_too():
    exemplar, old = np.full((1, 50, 50), 100, np.float32), np.zeros((1, 49, 49), np.float32)
    sources = exemplar, exemplar, np.empty((0, 1, 1), np.float32)
    tuning = SamplerTuning(blend_radius=5)
    how = 1, PatchModel()._asdict(), STITCHES.index("cut"), tuning._asdict(), 1
    sampler = gaussian.GaussianSampler(fftw.function_table(), *sources, (48, 48), *how)
    known = np.indices((49, 49))[1] < 16
    indices = np.arange(known.size, dtype=np.int32).reshape(known.shape)
    output = SourceMap(indices, (known * PLACED).astype(np.uint8))
    sampler.sample(output, old, np.ones((1, 2), np.int32), np.ones(1, np.uint64), None)
    assert old[0, 24, -1] > 95
    assert np.abs(np.diff(old[0, 24])).max() < 30


def test_a_sample_can_lean_to_the_nearest_neighbour_and_keep_closer_to_it():
    group, seeds = patches(EXEMPLAR)[0, :5].reshape(5, -1).astype(np.float32), np.ones(1, np.uint64)
    plain, changed = (
        gaussian.draw(group, 0, 0, model._asdict(), seeds)[0]
        for model in (PatchModel(), PatchModel(spread=0.5, lean=0.8))
    )
    mean = group.mean(axis=0)
    assert_allclose(changed, 0.2 * mean + 0.8 * group[0] + 0.5 * (plain - mean), atol=1e-3)


def test_an_open_overlap_is_cut_by_a_path_unless_a_graph_is_asked_for():
    by_path, by_graph = (
        (sample(OVERLAPS["corner"], stitch="cut", tuning=tuning)[0] != OLD).any(axis=0)
        for tuning in (PAPER, SamplerTuning(cuts_by_graph=True))
    )
    assert by_path[3:, 3:].all()
    assert by_graph[3:, 3:].all()
    assert (by_path != by_graph).any()
