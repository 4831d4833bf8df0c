"""The one test of whether edges meet, and what `tile`, a material and `detile` make of it."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

import texcore
from photos import wrap_steps
from surfaces import clouds
from texcore.imageops.edges import Edge, Edges, edges_of

SIDE = 128
SEAMLESS = 128 + 20 * clouds(SIDE, 2)
LARGER = 128 + 20 * clouds(2 * SIDE, 2, seed=1)
CROP = LARGER[:SIDE, :SIDE]


def eight_bit(image):
    return np.uint8(np.rint(image).clip(0, 255))


def outlined(image, change, width=2):
    inside = np.pad(np.ones((len(image) - 2 * width,) * 2, bool), width)
    return eight_bit(np.where(inside, image, image + change))


def test_each_pair_of_edges_is_judged_by_itself():
    assert edges_of(eight_bit(SEAMLESS)) == Edges(Edge.SEAMLESS, Edge.SEAMLESS)
    assert edges_of(eight_bit(CROP)) == Edges(Edge.OPEN, Edge.OPEN)
    assert edges_of(eight_bit(LARGER[:SIDE])) == Edges(Edge.OPEN, Edge.SEAMLESS)
    assert edges_of(eight_bit(LARGER[:, :SIDE])) == Edges(Edge.SEAMLESS, Edge.OPEN)


@pytest.mark.parametrize(("dtype", "gain"), [("u2", 257), ("f4", 1 / 255), ("f8", 1000)])
def test_the_verdict_is_the_same_at_any_depth(dtype, gain):
    assert edges_of((gain * LARGER[:SIDE]).astype(dtype)) == Edges(Edge.OPEN, Edge.SEAMLESS)


def test_a_thin_line_round_a_seamless_picture_is_left_out_of_its_tile():
    photo = outlined(200 + 8 * clouds(192, 4) + 2 * clouds(192, 0.7), -22)
    assert edges_of(photo) == Edges(Edge.ALIGNED, Edge.ALIGNED)
    tile = texcore.tile(photo, rng=0, threads=1).image
    for axis in 0, 1:
        means = tile.mean(axis=axis)
        assert np.abs(means - np.roll(means, 2)).max() < 6


def test_a_faint_seam_gets_a_warning_and_a_floor():
    tile = outlined(200 + 8 * clouds(SIDE, 2), -22)
    with pytest.warns(UserWarning, match="A seam may show"):
        floor = texcore.detile(tile, 2, rng=0, threads=1)
    assert isinstance(floor, texcore.Floor)


def test_a_bevel_that_is_lit_on_one_side_is_a_joint_and_no_seam(recwarn):
    bevel = np.r_[40, 30, np.zeros(76), -35, -50]
    slab = eight_bit(140 + 5 * clouds(80, 1.2) + bevel + bevel[:, None])
    assert edges_of(slab) == Edges(Edge.SEAMLESS, Edge.SEAMLESS)
    texcore.detile(slab, 2, rng=0, threads=1)
    assert not recwarn


@pytest.mark.parametrize("darkening", [0, 1.5])
def test_a_vignette_does_not_make_a_crop_pass_for_a_tile(darkening):
    falloff = np.exp(-darkening * np.linspace(-1, 1, SIDE) ** 2)
    with pytest.raises(ValueError, match="does not tile"):
        texcore.detile(eight_bit(CROP * np.outer(falloff, falloff)), 2, rng=0, threads=1)


def test_an_open_seam_in_a_lesser_map_is_mended():
    maps = {"color": eight_bit(SEAMLESS), "roughness": eight_bit(CROP)}
    assert wrap_steps(maps["roughness"]).min() > 3
    for image in texcore.Material(maps).tile(rng=0, threads=1).maps.values():
        assert wrap_steps(image).max() < 1.5


def test_a_faint_seam_in_a_lesser_map_is_named():
    maps = {"color": eight_bit(SEAMLESS), "roughness": outlined(200 + 8 * clouds(SIDE, 2), -22)}
    with pytest.warns(UserWarning, match="of the roughness map meet"):
        material = texcore.Material(maps).tile(rng=0, threads=1)
    assert [(doubt.kind, doubt.place[:2]) for doubt in material.doubts] == [("seam", (0, 0.5))]


@pytest.mark.parametrize("shift", [0, -2, 3])
def test_a_seamless_set_is_unchanged_and_undoubted_wherever_its_joints_lie(shift, recwarn):
    is_joint = (np.indices((240, 240)) % 60 < 4).any(axis=0)
    tones = np.kron(np.random.default_rng(0).uniform(140, 165, (4, 4)), np.ones((60, 60)))
    soft = gaussian_filter(np.where(is_joint, 85, tones) + 8 * clouds(240, 0.3), 0.8, mode="wrap")
    color, height = np.uint8(np.roll([soft, np.where(is_joint, 40, 210)], shift, (1, 2)))
    material = texcore.Material({"color": color, "height": height}).tile(rng=0, threads=1)
    assert np.array_equal(material.maps["color"], color)
    assert np.array_equal(material.maps["height"], height)
    assert not material.doubts
    assert not recwarn


@pytest.mark.parametrize(
    ("side", "square"), [(32, 8), (64, 4), (64, 8), (96, 6), (128, 8), (256, 8)]
)
def test_a_small_chequer_tiles(side, square):
    rows, cols = np.indices((side, side)) // square
    assert min(edges_of(np.uint8(np.where((rows + cols) % 2, 225, 40)))) > Edge.OPEN
