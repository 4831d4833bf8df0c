"""Tiles from made-up photos."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import ndimage

import texcore
from commands import refuse, succeed
from photos import blotch, gravel, lit, photographed, planks, regularity, wrap_steps
from textures import box_mask, brick_wall, named_by, noise

WALL = brick_wall((720, 896), brick=(18, 44))
WALL_PHOTO = lit(photographed(WALL, (300, 400), tilt=(0.15, 0.05), degrees=3))
PHOTO = lit(gravel(320)[:256, :288])


def test_light_perspective_and_litter_all_go():
    photo = lit(photographed(WALL, (300, 400), tilt=(0.2, -0.1)))
    litter = box_mask(photo.shape, (100, 130), (250, 290))
    photo[litter] = 250
    result = texcore.tile(photo, rng=0)
    assert not result.apply(litter).any()
    assert blotch(result.image) < 0.15 * blotch(photo)
    assert regularity(result.image) > 0.8
    assert result.image.size > 0.65 * photo.size
    assert_array_equal(texcore.tile(photo, **result.options).image, result.image)


@pytest.mark.parametrize("shape", [(128, 128), (200, 333), (512, 512)], ids=str)
def test_whole_periods_fit_any_size_without_stretching_or_enlarging(shape):
    result = texcore.tile(WALL_PHOTO, shape, rng=0)
    assert result.image.shape == shape
    assert regularity(result.image) > 0.75
    cycles = np.linalg.inv(result.findings.lattice).T * shape
    assert cycles == pytest.approx(np.rint(cycles), abs=0.02)
    vectors = (
        np.array([(i, j) for i in range(-2, 3) for j in range(-2, 3)]) @ result.findings.lattice
    )
    course, brick = [min(side[side > 2]) for side in abs(vectors).T] * np.array([1, 2])
    assert brick / course == pytest.approx(44 / 18, rel=0.06)
    assert course < 18.5


def test_without_whole_periods_the_pattern_slips():
    photo = WALL[:270, :330]
    fitted, free = (texcore.tile(photo, whole_periods=on, rng=0).image for on in (True, False))
    assert free.shape == photo.shape
    assert fitted.shape == (252, 308)
    assert regularity(fitted) > regularity(free) + 0.04


def test_the_photos_own_pixels_are_kept_where_nothing_is_needed():
    photo = gravel(320)[:256, :288]
    result = texcore.tile(photo, equalize=0, rng=0)
    assert np.mean(abs(result.image - 1.0 * photo)[90:-90, 90:-90] <= 1) > 0.95
    assert (wrap_steps(result.image) < 1.3).all()
    assert_array_equal(result.apply(photo, blend=False), named_by(result.source, photo))


def test_a_weave_too_fine_for_the_small_copy_stays_in_step():
    rows, cols = np.indices((1400, 1500)) * 2 * np.pi
    weave = 120 + 35 * (np.sin(rows / 9.3) + np.sin(cols / 11.6)) + noise((1400, 1500)) / 12
    assert regularity(texcore.tile(weave.astype(np.uint8), rng=0).image) > 0.9


def test_planks_keep_their_joints_across_both_edges():
    tile = texcore.tile(photographed(planks((600, 600)), (300, 360), degrees=2), rng=0).image
    assert tile.mean(axis=0).var() > 0.75 * tile.var()


def test_a_grain_runs_on_across_the_cuts():
    streaks = ndimage.gaussian_filter(noise((500, 320)) * 1.0, (14, 1.5))[:300]
    tile = texcore.tile(128 + 25 * (streaks - streaks.mean()) / streaks.std(), clean=0, rng=0).image
    steps = abs(tile - np.roll(tile, 1, 0))
    assert steps.max() < 15 * steps.mean()  # 20 without


def test_a_backdrop_keeps_its_sky_and_wraps_sideways_only():
    backdrop = gravel(320)[:200, :288] // 2
    backdrop[:70] = 200 + backdrop[:70] // 8
    tile = texcore.tile(lit(backdrop), axes="horizontal", rng=0).image
    assert tile.shape[0] == 200
    assert tile[:60].mean() > 2.5 * tile[80:].mean()
    assert wrap_steps(tile)[1] < 1.4
    assert wrap_steps(tile)[0] > 10


@pytest.mark.parametrize("scale", [0.5, 1.5])
def test_scale_sets_the_size_of_things(scale):
    lattice = texcore.tile(WALL[:270, :330], (300, 300), scale=scale, rng=0).findings.lattice
    assert abs(np.linalg.det(lattice)) == pytest.approx(18 * 44 * scale**2, rel=0.25)


def test_a_large_photo_is_arranged_small_and_rendered_sharp():
    photo = lit(gravel(800)[:700, :780]) + noise((700, 780, 1)) // 8
    result = texcore.tile(photo, rng=0, threads=1)
    assert (wrap_steps(result.image) < 1.15).all()
    assert abs(np.diff(result.image * 1.0, axis=1)).mean() == pytest.approx(
        abs(np.diff(photo * 1.0, axis=1)).mean(), rel=0.1
    )
    assert_array_equal(texcore.tile(photo, rng=0, threads=3).image, result.image)


@pytest.mark.parametrize("white", [np.uint16(65535), np.float32(1), np.float64(40)])
def test_every_depth_is_evened_and_alpha_is_left_alone(white):
    alpha = np.where(gravel(320, 5)[:256, :288, 0] > 120, 255, 0)
    opaque = white if white.dtype.kind == "u" else 1
    photo = np.dstack([PHOTO / 255 * white, alpha / 255 * opaque]).astype(white.dtype)
    tile = texcore.tile(photo, rng=0).image
    assert (tile.dtype, tile.shape[2]) == (white.dtype, 4)
    assert blotch(tile[..., :3]) < 0.15 * blotch(photo[..., :3])
    assert set(np.unique(tile[..., 3])) == {0, opaque}


def test_the_command_says_what_it_did_and_writes_the_preview(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texcore.imwrite("wall.png", WALL_PHOTO)
    said = succeed(
        *[
            "tile",
            "wall.png",
            "-o",
            "out.png",
            "--preview",
            "check.png",
            "--map",
            "wall.png",
            "--seed",
            "0",
        ]
    ).out
    assert "repeats every 44x36 pixels" in said
    assert "Evened out the light, undid the perspective" in said
    tile = texcore.imread("out.png")
    assert_array_equal(tile, texcore.tile(WALL_PHOTO, rng=0).image)
    assert_array_equal(texcore.imread("check.png"), np.tile(tile, (3, 3)))
    assert texcore.imread("out_wall.png").shape == tile.shape
    succeed(
        *[
            "prepare",
            "wall.png",
            "-o",
            "flat.png",
            "--corners",
            "0,0",
            "400,0",
            "400,150",
            "0,150",
            "--no-straighten",
        ]
    )
    assert texcore.imread("flat.png").shape == (150, 400)
    assert "--corners must lie inside" in refuse(
        *["tile", "wall.png", "-o", "x.png", "--corners", "0,0", "9,0", "9,400", "0,9"]
    )
    succeed(
        *[
            "batch",
            "tile",
            "wall.png",
            "-o",
            "tiles",
            "--preview",
            "check.png",
            "--size",
            "64",
            "--workers",
            "1",
        ]
    )
    assert texcore.imread("tiles/wall_check.png").shape == (192, 192)


@pytest.mark.parametrize(
    ("image", "reason"),
    [(PHOTO, "light is uneven"), (WALL[:270, :330], "whole number")],
    ids=["light", "period"],
)
def test_make_tileable_points_here_when_it_should(image, reason, recwarn):
    texcore.make_tileable(WALL[:252, :308], rng=0)
    assert not recwarn
    with pytest.warns(UserWarning, match=f"{reason}.*texcore tile"):
        texcore.make_tileable(image, rng=0)


def test_a_tileable_quilt_of_an_uneven_exemplar_has_no_line():
    exemplar = (noise((100, 100)) // 16 + np.linspace(40, 200, 100)).astype(np.uint8)
    for seed in range(3):
        tile = texcore.quilt(exemplar, (160, 160), tileable=True, rng=seed).image
        columns = tile.mean(axis=0)
        assert abs(columns - np.roll(columns, 2)).max() < 7


def test_a_grown_scan_is_sampled_across_its_edges_and_does_not_repeat():
    scan = gravel(128)
    result = texcore.tile(scan, (512, 512), rng=0)
    assert np.mean(np.diff(result.source[..., 2]) == -127) > 0.004  # 1 in 128 if it is even
    assert regularity(result.image[..., 0]) < 0.2


@pytest.mark.parametrize("seed", [0, 4])
def test_a_grown_floor_holds_whole_planks_although_their_tones_hide_the_period(seed):
    tones = np.random.default_rng(seed).uniform(90, 200, 10).repeat(24)
    floor = np.where(np.arange(240) % 24 < 2, tones - 50, tones) + noise((240, 240)) / 8
    tile = texcore.tile(floor[:, :230], (300, 492), equalize=0, clean=0, rng=0)
    joints = tile.apply(np.broadcast_to(np.arange(230) % 24 < 2, (240, 230))).mean(axis=0) > 0.5
    starts = np.flatnonzero(joints & ~np.roll(joints, 1))
    assert np.ptp(np.diff(starts, append=starts[0] + 492)) <= 5
