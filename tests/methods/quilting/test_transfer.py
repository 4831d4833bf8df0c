"""Texture transfer."""

import warnings
from dataclasses import replace
from unittest import mock

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.ndimage import gaussian_filter

import texcore
from patch_measures import copy_areas, discs, nearby_repeats
from texcore.methods.quilting.detail import detailed_places
from texcore.methods.quilting.transfer import _shrinking_grids, alpha_schedule, shaded
from texcore.patches.grid import PatchGrid
from textures import blobs, box_mask, named_by, noise, stripes


def clouds(shape, sigma, seed):
    field = gaussian_filter(noise(shape, seed) * 1.0, sigma)
    return np.rint(255 * (field - field.min()) / np.ptp(field)).astype(np.uint8)


EXEMPLAR, TARGET = clouds((80, 80), 4, 0), clouds((70, 90), 8, 1)


def likeness(image, target, sigma=3):
    greys = (np.atleast_3d(picture).mean(axis=2) for picture in (image, target))
    return np.corrcoef([gaussian_filter(grey, sigma).ravel() for grey in greys])[0, 1]


@pytest.mark.parametrize("count", [2, 3, 5])
def test_the_papers_alpha_schedule(count):
    assert_allclose(alpha_schedule(count, 0.1, 0.9), 0.8 * np.arange(count) / (count - 1) + 0.1)


def test_blocks_shrink_by_a_third_down_to_a_floor():
    grids = _shrinking_grids((100, 100), mock.Mock(patch_size=27, overlap=9), 6, False, 6)
    assert [grid.patch[0] for grid in grids] == [27, 18, 12, 8, 6, 6]
    assert [grid.overlap[0] for grid in grids] == [9, 6, 4, 3, 2, 2]


@pytest.mark.parametrize("preset", ["tuned", "paper"])
@pytest.mark.parametrize("correspondence", ["luminance", "blurred"])
def test_the_output_follows_the_targets_luminance(correspondence, preset):
    result = texcore.transfer(EXEMPLAR, TARGET, correspondence=correspondence, preset=preset, rng=0)
    assert likeness(result.image, TARGET) > 0.85
    assert_array_equal(result.apply(EXEMPLAR, blend=False), named_by(result.source, EXEMPLAR))


def test_a_higher_alpha_trades_the_target_for_the_texture():
    low, high = (texcore.transfer(EXEMPLAR, TARGET, alpha=a, rng=0).image for a in (0.1, 1))
    assert likeness(low, TARGET) > likeness(high, TARGET)


def test_a_later_pass_resembles_the_one_before(monkeypatch):
    # Both runs then begin with the same pass, and the target has little say in the second.
    monkeypatch.setattr("texcore.methods.quilting.transfer._FIRST_ALPHAS", (0.9,) * 3)
    passes = [
        texcore.transfer(blobs((80, 80)), noise((90, 90)), iterations=count, alpha=0.9, rng=0).image
        for count in (1, 2)
    ]
    assert np.corrcoef([image.ravel() for image in passes])[0, 1] > 0.6


def test_a_dark_target_uses_the_whole_range_of_the_texture():
    image = texcore.transfer(EXEMPLAR, np.where(TARGET == 255, 255, TARGET // 4), rng=0).image
    assert image.mean() == pytest.approx(EXEMPLAR.mean(), abs=15)


@pytest.mark.parametrize(("cost", "window"), [("repeat_cost", 30), ("use_cost", 120)])
def test_a_flat_target_is_not_filled_with_one_patch(cost, window):
    def repeats():
        flat = np.full((120, 120), 128, np.uint8)
        sources = [texcore.transfer(clouds((160, 160), 4, 0), flat, rng=n).source for n in (0, 1)]
        return np.mean([nearby_repeats(source, (window, window)) for source in sources])

    def without(old, **new):
        return replace(old, **new | {cost: 0} if cost in new else new)

    varied = repeats()
    with mock.patch(f"{texcore.transfer.__module__}.replace", without):
        assert varied < 0.95 * repeats()


def test_likeness_trades_whole_objects_for_the_target():
    texture, target = discs((200, 200)), clouds((320, 320), 20, 1)
    whole, usual, close = (
        texcore.transfer(texture, target, likeness=x, rng=0) for x in (0, None, 1)
    )
    areas = [copy_areas(result.source).mean() for result in (whole, usual, close)]
    assert areas[0] > areas[1] > 1.5 * areas[2]


def spot(side):
    """Plain but for a bright square in the middle."""
    return box_mask((side, side), *[(side * 2 // 5, side * 3 // 5)] * 2).astype(np.uint8) * 255


@pytest.mark.parametrize(("preset", "keeps"), [("tuned", True), ("paper", False)])
def test_later_passes_redraw_only_the_targets_edges(monkeypatch, preset, keeps):
    monkeypatch.setattr("texcore.methods.quilting.transfer.alpha_schedule", lambda n, *_: [0.3] * n)
    first, last = (
        texcore.transfer(EXEMPLAR, spot(200), iterations=n, preset=preset, rng=0).source
        for n in (1, 3)
    )
    changed = (first != last).any(axis=2)
    assert changed[76:84, 80:120].mean() > 0.8
    assert (not changed[:40].any()) == keeps


def test_of_a_busy_target_only_the_busiest_part_is_redrawn():
    target = np.float32(clouds((200, 200), 3, 0) - 128.0) * np.where(np.arange(200) < 100, 1, 4)
    grid = PatchGrid.covering((200, 200), 20, 6)
    places = detailed_places(target[None], grid, 0.1, 0.25)
    assert len(places) == pytest.approx(len(grid) / 4, abs=1)
    assert places[:, 1].min() > 75


def test_a_tile_has_detail_where_the_targets_edges_meet():
    target = np.broadcast_to(np.linspace(0, 255, 200, dtype=np.float32), (1, 200, 200))
    for tileable in (False, True):
        places = detailed_places(target, PatchGrid.covering((200, 200), 20, 6, tileable), 0.35, 1)
        assert bool(len(places)) == tileable
        assert (abs(places[:, 1] + 10 - 100) > 75).all()


@pytest.mark.parametrize("tileable", [False, True])
def test_shape_enlarges_the_target(tileable):
    result = texcore.transfer(EXEMPLAR, TARGET, (140, 180), tileable=tileable, rng=0)
    assert likeness(result.image, TARGET.repeat(2, 0).repeat(2, 1)) > 0.85
    assert_array_equal(texcore.transfer(EXEMPLAR, TARGET, **result.options).image, result.image)


def test_shape_enlarges_a_painted_map_and_warns_if_it_stretches():
    ours, theirs = box_mask((80, 80), (0, 80), (0, 40)), box_mask((70, 90), (15, 55), (20, 70))
    with pytest.warns(UserWarning, match="stretches"):
        result = texcore.transfer(EXEMPLAR, theirs, (140, 90), correspondence=(ours, theirs), rng=0)
    assert (named_by(result.source, ours) == theirs.repeat(2, 0)).mean() > 0.9


def test_large_objects_are_warned_of_and_the_suggested_size_ends_the_warning():
    texture, target = clouds((80, 80), 2, 0), clouds((60, 60), 5, 1)
    with pytest.warns(UserWarning, match="too large to draw") as caught:
        texcore.transfer(texture, target, iterations=1, rng=0)
    side = int(str(caught[0].message).split("at least ")[1].split()[0])
    with warnings.catch_warnings(action="error"):
        texcore.transfer(texture, target, (side, side), iterations=1, rng=0)
        texcore.transfer(noise((80, 80)), target, iterations=1, rng=0)


@pytest.mark.parametrize("method", ["quilt", "transfer"])
def test_a_mask_that_shrinks_the_patch_below_an_object_is_warned_of(method):
    def warns(texture, mask, **options):
        wanted = (40, 40) if method == "quilt" else TARGET[:40, :40]
        with warnings.catch_warnings(record=True, action="always") as caught:
            getattr(texcore, method)(texture, wanted, sample_mask=mask, rng=0, **options)
        return any("patch shrinks" in str(one.message) for one in caught)

    texture, sparse = clouds((160, 160), 4, 0), noise((160, 160)) > 12
    assert warns(texture, sparse)
    assert not warns(texture, sparse, patch_size=4)
    assert not warns(texture, ~box_mask((160, 160), (0, 20), (0, 20)))
    assert not warns(noise((160, 160), 1), sparse)


def test_the_patches_alone_draw_the_target_and_shading_adds_to_them():
    texture, target = noise((128, 128)) // 2 + blobs((128, 128)) // 4, clouds((200, 200), 10, 1)
    plain, half, full = (texcore.transfer(texture, target, shading=x, rng=0) for x in (0, None, 1))
    scores = [likeness(result.image, target, 6) for result in (plain, half, full)]
    assert 0.8 < scores[0] < min(scores[1:])
    assert_array_equal(full.apply(texture), plain.image)
    unblended = texcore.transfer(texture, target, shading=1, blend=False, rng=0)
    assert_array_equal(unblended.image, texture[*unblended.source[..., 1:].T].T)


def test_the_shading_of_a_tile_does_not_depend_on_where_it_begins():
    image, target = clouds((60, 60), 3, 0), clouds((60, 60), 8, 1)
    moved = shaded(*(np.roll(each, 25, 1) for each in (image, target)), 5, 1, True)
    assert_allclose(np.roll(shaded(image, target, 5, 1, True), 25, 1), moved * 1.0, atol=1)


def test_orientation_lays_stripes_along_the_targets():
    upright = stripes((48, 48), 3)
    exemplar, target = np.hstack([upright, upright.T]), np.vstack([upright.T, upright])
    image = texcore.transfer(exemplar, target, correspondence="orientation", rng=0).image * 1.0
    for part, along in ((image[:36], 1), (image[-36:], 0)):
        assert abs(np.diff(part, axis=along)).mean() < abs(np.diff(part, axis=1 - along)).mean() / 4


def test_painting_by_numbers():
    ours, theirs = box_mask((80, 80), (0, 80), (0, 40)), box_mask((70, 90), (15, 55), (20, 70))
    paints = np.uint8([[200, 0, 0], [0, 0, 200]])
    pair = paints[ours * 1], paints[theirs * 1]
    result = texcore.transfer(EXEMPLAR, pair[1], correspondence=pair, rng=0)
    assert (named_by(result.source, ours) == theirs).mean() > 0.9
    assert_array_equal(texcore.transfer(EXEMPLAR, pair[1], **result.options).image, result.image)


@pytest.mark.parametrize("ours", [(), (3,), (4,)], ids=str)
@pytest.mark.parametrize("theirs", [(), (3,)], ids=str)
def test_grey_and_colour_mix(ours, theirs):
    exemplar = np.dstack([EXEMPLAR] * ours[0]) if ours else EXEMPLAR
    target = np.dstack([TARGET / 255] * theirs[0]) if theirs else TARGET
    image = texcore.transfer(exemplar, target, rng=0).image
    assert (image.shape, image.dtype) == (TARGET.shape + ours, np.uint8)
    assert likeness(image, TARGET) > 0.85


@pytest.mark.parametrize("correspondence", ["luminance", "blurred", "orientation"])
def test_excluded_pixels_have_no_influence(correspondence):
    allowed = ~box_mask((80, 80), (30, 45), (20, 50))
    options = {"correspondence": correspondence, "sample_mask": allowed, "rng": 0}
    clean, other = (texcore.transfer(e, TARGET, **options) for e in (EXEMPLAR, EXEMPLAR * allowed))
    assert_array_equal(other.image, clean.image)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"iterations": 0}, ValueError, "iterations must be from 1"),
        ({"alpha": 2}, ValueError, "alpha must be from"),
        ({"correspondence": "hue"}, ValueError, "luminance.*hue"),
        ({"correspondence": EXEMPLAR}, TypeError, "a pair"),
        ({"correspondence": (EXEMPLAR, blobs())}, ValueError, "40 wide by 32 high.*90 wide"),
    ],
)
def test_a_bad_option_is_refused(options, error, message):
    with pytest.raises(error, match=message):
        texcore.transfer(EXEMPLAR, TARGET, **options)


@pytest.mark.parametrize("name", ["pool-water", "bark"])
def test_the_astronaut_shows_through_a_real_texture(data, name):
    target = texcore.imread(data / "transfer" / "astronaut.png")
    image = texcore.transfer(texcore.imread(data / "textures" / f"{name}.png"), target, rng=0).image
    assert likeness(image, target, 6) >= 0.85
