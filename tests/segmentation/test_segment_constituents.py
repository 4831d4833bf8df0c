"""Materials that interleave too finely to be regions."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from texcore import segment
from texcore.pixels.labels import largest_first
from texcore.segmentation.constituents import constituent_labels

ROWS, COLS = np.indices((132, 132))
JOINTS = ((ROWS % 22 < 4) | ((COLS + ROWS // 22 * 16) % 33 < 4)).astype(int)
BRICK, MORTAR, MOSS = (170, 80, 60), (170, 165, 150), (80, 130, 50)


def painted(truth, colours, grain=8, light=1):
    noise = np.random.default_rng(0).normal(0, grain, (*truth.shape, 3))
    lit = np.array(colours)[truth] * np.asarray(light)[..., None]
    return (lit + noise).clip(0, 255).astype(np.uint8)


def clouds(sigma, seed=1, shape=ROWS.shape):
    field = gaussian_filter(np.random.default_rng(seed).normal(size=shape), sigma)
    return field / field.std()


def materials(image):
    planes = np.moveaxis(np.atleast_3d(image), 2, 0).astype(np.float32)
    return largest_first(constituent_labels(planes, None, np.random.default_rng(0)))


def test_thin_joints_are_found_unless_a_threshold_asks_for_regions():
    wall = painted(JOINTS, [BRICK, MORTAR])
    assert np.mean(segment(wall, rng=0) == JOINTS) > 0.97
    assert segment(wall, threshold=0.02, rng=0).max() == 0


def test_a_mixture_that_thins_out_gradually_is_not_cut_into_bands():
    truth = clouds(2, shape=(200, 200)) > np.linspace(-4, 4, 200)
    labels = segment(painted(truth.astype(int), [BRICK, MOSS]), rng=0)
    assert np.mean((labels == labels[0, 0]) == truth) > 0.97


def test_a_clear_border_keeps_a_mixture_whole_and_within_divides_it():
    wall = COLS < 88
    image = painted(np.where(wall, JOINTS, 2), [BRICK, MORTAR, MOSS])
    assert np.mean((segment(image, rng=0) == 0) == wall) > 0.95
    assert np.mean(segment(image, within=wall, rng=0) == (JOINTS + 1) * wall) > 0.97


@pytest.mark.parametrize("side", [32, 48, 64, 96])
def test_small_images_of_plain_colours(side):
    rows, cols = np.indices((side, side))
    for truth in (cols + rows // 3 > 0.7 * side, (rows * 4 // side + cols * 4 // side) % 2 == 1):
        labels = segment(painted(truth.astype(int), [BRICK, MOSS], grain=0), rng=0)
        assert np.mean((labels != labels[0, 0]) == truth) > 0.98


def test_a_third_material_is_found():
    truth = np.where(np.hypot(ROWS - 60, COLS - 60) < 26, 2, JOINTS)
    assert np.mean(materials(painted(truth, [BRICK, MORTAR, MOSS])) == truth) > 0.95


def test_hue_tells_materials_apart_under_stronger_shadows():
    truth = (clouds(4) > 0.3).astype(int)
    image = painted(truth, [(130, 120, 110), (115, 125, 90)], light=1 + 0.25 * clouds(5, seed=2))
    assert np.mean(materials(image) == truth) > 0.95


def test_a_reduced_image_gets_labels_at_its_own_size():
    truth = np.kron(JOINTS, np.ones((8, 8), int))[:1001, :1003]
    assert np.mean(materials(np.uint8(80 + 90 * truth)) == truth) > 0.98


ONE_MATERIAL = {
    "clouds": 128 + 30 * clouds(4),
    "uneven light": 128 + 50 * np.cos(COLS / 42) + 6 * clouds(0.7),
    "fine grain": 128 + 60 * np.sign(np.sin(COLS * np.pi / 4 + 0.1)),
    "faint": 128.0 + JOINTS,
    "a speck": 60 + 150 * (np.hypot(ROWS - 60, COLS - 60) < 9),
}


@pytest.mark.parametrize("name", ONE_MATERIAL)
def test_one_material_is_not_divided(name):
    assert not materials(ONE_MATERIAL[name]).any()
