"""Only what the evidence says is not the surface may change."""

import numpy as np
import pytest
import skimage.data
from numpy.testing import assert_array_equal
from scipy import ndimage
from scipy.spatial import KDTree

import texcore
from photos import gravel, lit, photographed, planks, wrap_steps
from texcore._kernels import preparation
from textures import blobs, box_mask, brick_wall, noise

GRAVEL = skimage.data.gravel()


def stones(shape, count, seed=0):
    """Each pixel's stone, and its distance from the nearest gap."""
    centres = np.random.default_rng(seed).random((count, 2)) * shape
    distances, nearest = KDTree(centres).query(np.dstack(np.indices(shape)), 2)
    return nearest[..., 0], (distances[..., 1] - distances[..., 0]) / 2


def motifs(rows, cols, side=60):
    """Squares that all differ, between lines of grout. Also each pixel's square."""
    number = np.arange(rows * cols).reshape(rows, cols).repeat(side, 0).repeat(side, 1)
    cells = [blobs((side, side), seed) > 110 + 9 * (seed % 5) for seed in range(rows * cols)]
    cells = [np.pad(40 + 150 * cell[2:-2, 2:-2], 2, constant_values=230) for cell in cells]
    return np.uint8(np.block([cells[r * cols : (r + 1) * cols] for r in range(rows)])), number


def test_things_keep_their_own_colours_in_even_light():
    number, depth = stones((300, 360), 200)
    colours = np.random.default_rng(1).choice([(200, 40, 30), (110, 130, 40), (235, 230, 220)], 200)
    photo = np.uint8(colours[number] * np.where(depth < 1.5, 0.3, 1)[..., None])
    photo += noise((300, 360, 1)) // 16
    assert_array_equal(texcore.prepare(photo, clean=0).image, photo)


def test_a_trend_in_hue_is_no_light():
    is_paint = blobs((256, 256)) < np.linspace(-40, 300, 256)
    photo = np.uint8(np.where(is_paint[..., None], (90, 200, 190), (150, 20, 10)))
    photo += noise((256, 256, 1)) // 8
    assert_array_equal(texcore.prepare(photo, clean=0).image, photo)


def test_a_stain_stays_when_the_light_goes():
    stain = np.exp(-np.sum((np.indices((300, 340)) - 120.0) ** 2, axis=0) / 900)[..., None]
    photo = np.uint8(gravel(400)[:300, :340] * (1 + stain * [0.12, 0, -0.25]))
    warmth = texcore.prepare(lit(photo), clean=0).image @ [1.0, 0, -1]
    assert warmth[105:135, 105:135].mean() > warmth.mean() + 9


def test_a_few_hot_pixels_sway_no_estimate():
    photo = np.float32(lit(gravel(320)[:256, :288])) / 255
    hot = photo.copy()
    hot[[40, 130, 200], [50, 60, 250]] = 5000
    plain, swayed = (texcore.prepare(each, clean=0).image for each in (photo, hot))
    assert np.median(np.abs(swayed - plain)) < 0.003


def test_knots_that_occur_all_over_stay_and_a_lone_one_goes():
    def with_knots(places):
        marks = np.zeros((320, 360))
        marks[*np.transpose(places)] = 1
        knots = ndimage.gaussian_filter(marks, 4) * 100
        return np.uint8((150 + (blobs((320, 360)) - 128.0) / 6) * (1 - 0.8 * knots))

    everywhere = [(40 + 80 * i, 30 + 90 * j + 11 * i) for i in range(4) for j in range(4)]
    assert not texcore.prepare(with_knots(everywhere)).findings.blemishes().any()
    assert texcore.prepare(with_knots(everywhere[5:6])).findings.blemishes()[everywhere[5]]


def test_the_sharp_part_of_a_blurred_photo_stays():
    sharp = GRAVEL[:380, :390]
    share = np.clip(np.linspace(6, -2, 380), 0, 1)[:, None]
    photo = np.uint8(sharp * (1 - share) + ndimage.gaussian_filter(sharp, 2) * share)
    assert texcore.prepare(photo).findings.blemishes()[-45:].mean() < 0.1


def test_straight_joints_give_the_perspective_where_nothing_repeats():
    joints = np.minimum(planks((900, 900), 1), planks((900, 900), 2).T)
    places = np.moveaxis(np.indices((900, 900)), 0, 2).astype(float)
    view = {"shape": (320, 400), "tilt": (0.35, -0.2)}
    prepared = texcore.prepare(photographed(joints, **view), clean=0)
    rows = prepared.apply(photographed(places[..., 0] / 4, **view) * 1.0)
    top, bottom = (
        np.polyfit(range(80), part.mean(axis=1), 1)[0] for part in (rows[:80], rows[-80:])
    )
    assert top / bottom == pytest.approx(1, abs=0.08)


@pytest.mark.parametrize("tilt", [(0, 0), (0.25, 0.1)])
def test_mirroring_or_cropping_does_not_change_the_verdict(tilt):
    photo = photographed(brick_wall((720, 896), brick=(18, 44)), (300, 400), tilt)
    for each in (photo, photo[:, ::-1], photo.T, photo[6:, :-8]):
        summary = texcore.prepare(each, equalize=0).findings.summary.lower()
        assert ("undid the perspective" in summary) == any(tilt)


@pytest.mark.parametrize("count", [3, 4, 6])
def test_a_seamless_scan_is_unchanged_however_many_periods_it_has(count):
    scan = np.tile(gravel(48), (count, count, 1))
    assert_array_equal(texcore.tile(scan).image, scan)


@pytest.mark.parametrize("floor", [0, 0.1])
def test_dark_edges_are_not_edges_that_meet(floor):
    y, x = np.mgrid[-1:1:300j, -1:1:400j]
    result = texcore.tile(
        np.uint8(GRAVEL[:300, :400] * (0.9 * np.exp(-1.5 * (x * x + y * y)) + floor))
    )
    assert "already" not in result.findings.summary
    assert (wrap_steps(result.image) < 1.4).all()


def test_cuts_run_in_the_gaps_of_a_pile():
    depth = stones((300, 360), 150)[1]
    photo = np.uint8(np.where(depth < 1.5, 50, 170) + noise(depth.shape) / 12)
    tile = texcore.tile(photo, rng=0)
    shown, source = tile.apply(depth, blend=False), tile.source
    is_cut = np.abs(source - np.roll(source, 1, 1)).max(axis=2) > 1
    assert np.mean(np.minimum(shown, np.roll(shown, 1, 1))[is_cut] < 2.5) > 0.85


@pytest.mark.parametrize("shape", [None, (480, 540)])
def test_squares_that_all_differ_are_taken_whole(shape):
    photo, number = (each[14:-9] for each in motifs(4, 5))
    tile = texcore.tile(photo, shape, rng=0)
    rows, cols = np.rint(np.divide(tile.image.shape, 60)).astype(int)
    shown = tile.apply(number, blend=False)
    shown = ndimage.zoom(shown, np.divide((60 * rows, 60 * cols), shown.shape), order=0)
    shown = shown.reshape(rows, 60, cols, 60)
    assert not np.ptp(shown[:, 5:-5, :, 5:-5], axis=(1, 3)).any()
    assert len(np.unique(shown[:, 30, :, 30])) >= 7


def test_a_long_period_stays_in_step_when_it_is_grown():
    cell = gravel(160)[..., 0]
    phase = np.tile(np.arange(160.0), (400, 4))[:, :520]
    tile = texcore.tile(
        np.tile(cell, (3, 4))[:400, :520] + noise((400, 520)) // 6, (800, 800), rng=0
    )
    turns = np.exp(2j * np.pi * (tile.apply(phase, blend=False) - np.arange(800)) / 160)
    assert abs(turns.mean()) > 0.98


def test_a_speckled_mask_is_obeyed_with_ordinary_patches():
    usable, steps = np.percentile(GRAVEL, 3) < GRAVEL, []
    tile = texcore.tile(
        GRAVEL, sample_mask=usable, rng=0, progress=lambda *each: steps.append(each)
    )
    assert tile.apply(usable).all()
    assert len(steps) < 200


def test_a_small_tile_at_a_large_scale_needs_little_memory(monkeypatch):
    monkeypatch.setenv("TEXCORE_MEMORY_GB", "0.05")
    tile = texcore.tile(GRAVEL, (128, 128), scale=16, rng=0)
    assert np.ptp(tile.source[..., 1:], axis=(0, 1)).max() <= 17


@pytest.mark.parametrize("clean", [1, 4])
def test_a_photo_that_is_half_something_else_still_gives_a_tile(clean):
    photo = np.dstack([GRAVEL[:300, :300]] * 3)
    photo[box_mask(photo.shape, (0, 300), (160, 300))] //= np.uint8([4, 1, 6])
    assert texcore.tile(photo, clean=clean, rng=0).image.ndim == 3


def test_the_kernels_agree_with_brute_force():
    rng = np.random.default_rng(0)
    points, rivals = rng.random((5, 300), np.float32), rng.random((5, 17), np.float32)
    wanted = np.sum((points[..., None] - rivals[:, None]) ** 2, axis=0).min(axis=1)
    assert preparation.nearest_distances(points, rivals) == pytest.approx(wanted, rel=1e-5)

    spectra, matrices = rng.random((4, 32, 17), np.float32), rng.normal(0, 1, (1, 4, 2, 2))
    waves = np.float32(rng.uniform(-3, 3, (50, 2)))
    at = matrices[0] @ waves.T
    at = at * np.sign(at[:, 1:]) + [[16], [0]]
    read = [ndimage.map_coordinates(*each, order=1) for each in zip(spectra, at, strict=True)]
    wanted = (np.corrcoef(read).sum() - 4) / 12
    assert preparation.agreement(spectra, np.float32(matrices), waves) == pytest.approx(
        wanted, abs=1e-4
    )


@pytest.mark.parametrize("name", ["Bricks059", "brick_wall_005"])
def test_a_lattice_found_by_chance_does_not_tilt_level_courses(data, name):
    scan = texcore.imread(data / "scans" / name / "color.jpg")
    for shift in range(0, 384, 48):
        photo = np.roll(scan, (shift, 3 * shift), (0, 1))[:288, :368]
        rows = texcore.prepare(photo, clean=0).apply(np.float32(np.indices((288, 368))[0]))
        assert abs(np.median(np.diff(rows, axis=1))) < 0.05


def test_edges_that_meet_between_joints_but_out_of_step_do_not_tile_already():
    rows, cols = np.indices((288, 384)) + 24
    slabs = np.where(np.minimum(rows % 48, cols % 48) < 6, 60, 170) + blobs((288, 384)) // 32
    assert "already tiles" in texcore.tile(np.uint8(slabs)).findings.summary
    narrow = np.uint8(np.delete(slabs, range(362, 376), axis=1))
    assert texcore.tile(narrow, rng=0).image.shape[1] % 48 == 0
