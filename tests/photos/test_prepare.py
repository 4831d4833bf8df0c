"""Recovering a known surface from a made-up photo of it."""

import pickle

import numpy as np
import pytest
import skimage.data
from numpy.testing import assert_array_equal
from scipy import ndimage
from skimage.transform import ProjectiveTransform, warp

import texcore
from photos import gravel, lit, photographed, planks, regularity
from textures import box_mask, brick_wall, noise

SCAN = gravel(320)
CROP = SCAN[:256, :288]
LITTER = box_mask(CROP.shape, (150, 175), (60, 100))
WALL = brick_wall((720, 896), brick=(18, 44))


def error(image, truth):
    return np.abs(image * truth.mean() / image.mean() - truth).mean()


def test_a_known_light_is_taken_out_by_as_much_as_is_asked():
    photo = lit(CROP)
    none, half, full = (texcore.prepare(photo, equalize=s, clean=0).image for s in (0, 0.5, 1))
    assert_array_equal(none, photo)
    assert error(full, CROP) < 0.25 * error(photo, CROP)
    assert error(half, CROP) == pytest.approx(0.5 * error(photo, CROP), rel=0.25)


def test_contrast_that_fades_across_the_photo_is_evened():
    grey, fading = CROP[..., 0], np.linspace(0.6, 1.3, 288)
    image = texcore.prepare(lit((120 + (grey - 120.0) * fading).astype(np.uint8)), clean=0).image
    assert image[:, -60:].std() / image[:, :60].std() == pytest.approx(1, abs=0.25)  # from 1.8


def test_an_even_seamless_scan_comes_through_unchanged():
    assert_array_equal(texcore.prepare(SCAN).image, SCAN)
    assert_array_equal(texcore.tile(SCAN).image, SCAN)


def test_one_dark_brick_is_not_light():
    wall, brick = WALL[:288, :352].copy(), box_mask((288, 352), (147, 162), (179, 220))
    wall[brick] //= 2
    image = texcore.prepare(lit(wall), clean=0, straighten=False).image
    assert image[brick].mean() < 0.6 * np.median(image)


@pytest.mark.parametrize(
    "view",
    [{"tilt": (0.3, -0.15)}, {"degrees": 8}, {"ripple": 4}, {"tilt": (-0.2, 0.1), "degrees": -4}],
    ids=str,
)
def test_a_wall_is_made_flat_and_level(view):
    photo = photographed(WALL, (300, 400), **view)
    prepared = texcore.prepare(lit(photo))
    assert regularity(prepared.image) > 0.75 > 0.6 > regularity(photo)
    assert abs(np.linalg.det(prepared.lattice)) == pytest.approx(18 * 44, rel=0.05)
    assert prepared.image.size > 0.55 * photo.size
    assert_array_equal(texcore.prepare(photo, straighten=False, equalize=0, clean=0).image, photo)


@pytest.mark.parametrize("seed", [0, 9])  # the second are nearly even, by chance
def test_planks_of_uneven_width_are_made_upright_and_not_cropped_to_a_lattice(seed):
    photo = photographed(planks((600, 600), seed), (300, 360), (0.15, 0), 3, ripple=3)
    prepared = texcore.prepare(photo)
    assert prepared.lattice is None or (seed == 9 and len(prepared.lattice) == 1)
    assert prepared.image.mean(axis=0).var() > 0.8 * prepared.image.var()
    assert prepared.image.size > 0.7 * 300 * 360


def test_stones_that_shrink_with_distance_get_one_size():
    def ratio(image):
        top, bottom = (
            abs(np.diff(part * 1.0, axis=0)).mean() for part in (image[:70], image[-70:])
        )
        return top / bottom

    photo = photographed(gravel(600), (380, 380), tilt=(0.55, 0))
    assert ratio(texcore.prepare(photo, clean=0).image) < 0.75 * ratio(photo)


def test_four_corners_give_the_rectangle_back():
    corners = np.array([(30, 50), (12, 290), (270, 315), (245, 20)])
    equations = [
        [[x, y, 1, 0, 0, 0, -x * u, -y * u], [0, 0, 0, x, y, 1, -x * v, -y * v]]
        for (y, x), (v, u) in zip(
            corners - 0.5, np.array([(0, 0), (0, 288), (256, 288), (256, 0)]) - 0.5, strict=True
        )
    ]
    wanted = np.array([(0, 0), (288, 0), (288, 256), (0, 256)]).ravel() - 0.5
    matrix = ProjectiveTransform(
        np.append(np.linalg.solve(np.reshape(equations, (8, 8)), wanted), 1).reshape(3, 3)
    )
    photo = warp(CROP, matrix, output_shape=(280, 330), order=3, mode="edge")
    image = texcore.prepare(photo, corners=corners, equalize=0, clean=0).image
    restored = ndimage.zoom(
        image, (*np.divide(CROP.shape[:2], image.shape[:2]), 1), grid_mode=True, mode="nearest"
    )
    assert abs(255 * restored - CROP).mean() < 2


@pytest.mark.parametrize(
    ("corners", "message"),
    [
        ([(0, 0), (0, 99), (99, 0), (99, 99)], "cross"),
        ([(0, 0), (99, 0), (99, 99), (0, 99)], "anticlockwise"),
        ([(0, 0), (0, 400), (99, 99), (99, 0)], "inside the photo, which is 288 wide by 256 high"),
        ([(0, 0), (0, 99), (99, 99)], "four"),
    ],
)
def test_bad_corners_are_named(corners, message):
    with pytest.raises(ValueError, match=message):
        texcore.prepare(CROP, corners=corners)


@pytest.mark.parametrize("colour", [(40, 90, 200), (255, 255, 255), (35, 30, 25)], ids=str)
def test_litter_glare_and_a_hard_shadow_are_filled_in(colour):
    photo = lit(CROP)
    photo[LITTER] = colour
    prepared = texcore.prepare(photo)
    assert not prepared.sample_mask[LITTER].any()
    assert prepared.sample_mask.mean() > 0.75
    assert prepared.findings.blemishes()[LITTER].all()
    assert prepared.image[LITTER].mean(axis=0) == pytest.approx(
        prepared.image.mean(axis=(0, 1)), abs=15
    )
    assert texcore.prepare(photo, clean=0).sample_mask.all()


def test_a_boulder_is_left_out_although_even_light_would_disguise_it():
    photo = gravel(400)[:380, :390].copy()
    boulder = np.hypot(*(np.indices((380, 390)) - 180)) < 75
    photo[boulder] = (photo.mean(axis=(0, 1)) - 32 + noise((380, 390, 1)) / 4)[boulder]
    assert texcore.prepare(photo).findings.blemishes()[boulder].mean() > 0.95


def test_a_blurred_side_is_left_out():
    photo = gravel(400)[:380, :390] + noise((380, 390, 1)) // 6
    blurred = ndimage.gaussian_filter(photo, (1.5, 1.5, 0))
    share = np.clip(np.linspace(-2, 1.6, 390), 0, 1)[:, None]
    found = texcore.prepare(photo * (1 - share) + blurred * share).findings.blemishes()
    assert found[:, -50:].mean() > 0.9 > 0.1 > found[:, :200].mean()


def test_a_users_mask_is_never_kept_or_copied():
    prepared = texcore.prepare(CROP, sample_mask=~LITTER, clean=0)
    assert not prepared.apply(LITTER).any()
    with pytest.warns(UserWarning, match="Hardly any of the photo is usable"):
        assert texcore.prepare(CROP, sample_mask=LITTER & False).image.shape == CROP.shape


def test_a_portrait_gets_a_warning_and_no_warp():
    with pytest.warns(UserWarning, match="not be a texture"):
        assert texcore.prepare(skimage.data.camera()).image.shape == (512, 512)


@pytest.mark.parametrize("convention", ["opengl", "directx"])
def test_normals_turn_with_the_warp(convention):
    def normals_of(height):
        down, across = np.gradient(height)
        vectors = np.dstack([-across, down if convention == "opengl" else -down, 0 * down + 1])
        return vectors / np.linalg.norm(vectors, axis=2, keepdims=True) / 2 + 0.5

    photo = photographed(WALL, (300, 400), degrees=14)
    height = ndimage.gaussian_filter(photo / 40, 2)
    prepared = texcore.prepare(photo, clean=0)
    turned = prepared.apply(normals_of(height), normal=convention)
    assert abs(turned - normals_of(prepared.apply(height))).mean() < 0.003


def test_a_smooth_surface_gets_no_bands_in_eight_bits():
    ramp = np.broadcast_to(np.linspace(70, 110, 600), (400, 600)).round().astype(np.uint8)
    columns = texcore.prepare(ramp[:, ::-1].copy(), clean=0).image.mean(axis=0)
    assert np.ptp(columns) < 3
    assert np.mean(columns % 1 != 0) > 0.5  # dithered, where rounding would give whole levels


def test_the_result_feeds_any_method_and_survives_a_pickle():
    prepared = pickle.loads(pickle.dumps(texcore.prepare(photographed(WALL, (200, 240), ripple=3))))
    assert_array_equal(
        texcore.random_phase(prepared, rng=0), texcore.random_phase(prepared.image, rng=0)
    )
    assert texcore.Canvas(prepared, sample_mask=prepared.sample_mask).dtype == np.uint8
