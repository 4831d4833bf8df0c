"""The tilt, the turn and the scale of a tile, and where its patches and strokes lie."""

import numpy as np
import pytest

import texcore
from photos import gravel, photographed
from surfaces import clouds
from texcore.photos import strokes
from texcore.pixels.axes import NO_AXES
from textures import box_mask, brick_wall

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def steps_in_the_photo(tile):
    """The usual move in the photo for a pixel down the tile, and for a pixel across it."""
    steps = []
    for axis in 0, 1:
        moves = np.diff(tile.source[..., 1:], axis=axis).reshape(-1, 2)
        steps.append(moves[np.abs(moves).max(axis=1) < 4].mean(axis=0))  # larger ones are cuts
    return np.array(steps)


def test_a_tilt_too_strong_for_one_look_is_undone_in_full():
    shape, tilt = (240, 300), 1
    photo = photographed(brick_wall((720, 896), brick=(18, 44)), shape, tilt=(tilt, 0))
    outline = texcore.prepare(photo).findings.outline
    # On the wall itself, the part that was flattened must be a rectangle.
    corners = outline[:: len(outline) // 4] - np.divide(shape, 2)
    corners /= 1 + tilt * corners[:, :1] / np.sqrt(np.prod(shape))
    top, _, bottom, _ = np.linalg.norm(corners - np.roll(corners, -1, axis=0), axis=1)
    assert top == pytest.approx(bottom, rel=0.03)


@pytest.mark.parametrize(("width", "rise", "pitch"), [(50, 15, 30), (44, 16, 27)])
def test_level_zigzags_are_not_turned_to_their_slopes(width, rise, pitch):
    down, across = np.indices((640, 640)) / 2
    is_ink = (down + rise * np.abs(2 * (across / width % 1) - 1)) % pitch < 4
    photo = np.uint8(200 - 140 * is_ink.reshape(320, 2, 320, 2).mean(axis=(1, 3)))
    tile = texcore.tile(photo, rng=0, threads=1)
    assert "turned" not in tile.findings.summary.lower()
    assert steps_in_the_photo(tile) == pytest.approx(np.eye(2), abs=0.03)


def test_a_given_scale_holds_although_whole_periods_do_not_fit():
    cell = 130 + 25 * clouds(90, 2)
    photo = np.uint8(np.tile(cell, (3, 3))[:250, :250] + 3 * clouds(250, 0.6))
    tile = texcore.tile(photo, (128, 128), scale=1, rng=0, threads=1)
    assert "repeats every 90x90" in tile.findings.summary
    assert steps_in_the_photo(tile) == pytest.approx(np.eye(2), abs=0.1)


def slabs(count, side):
    """Smooth slabs in rough grout, each pixel's slab, and its distance from a joint's middle.

    A cut would match best on the slabs themselves, and one slab can be patched with another.
    """
    places = np.indices((count * side, count * side))
    distances = np.abs((places + 0.5 + side / 2) % side - side / 2).min(axis=0)
    grout, stone = 70 + 20 * clouds(count * side, 0.8, 2), 150 + 5 * clouds(count * side, 1)
    photo = np.uint8(np.where(distances < 2, grout, stone).clip(0, 255))
    numbers = places[0] // side * count + places[1] // side
    return (each[side // 5 : -7, side // 6 : -12] for each in (photo, numbers, distances))


def test_cuts_between_slabs_keep_to_the_grout():
    photo, _, distances = slabs(4, 100)
    tile = texcore.tile(photo, (500, 500), scale=1, rng=0, threads=1)
    shown = tile.apply(distances, blend=False)
    for axis in 0, 1:
        is_cut = np.abs(tile.source - np.roll(tile.source, 1, axis)).max(axis=2) > 2
        assert is_cut.sum() > 1000
        assert np.mean(shown[is_cut] < 3) > 0.95


def test_a_slab_with_a_small_hole_is_replaced_whole():
    photo, numbers, distances = slabs(5, 48)
    hole = box_mask(photo.shape, (105, 112), (108, 115))
    is_spoilt = (numbers == numbers[hole][0]) & (distances > 4)
    assert texcore.tile(photo, rng=0, threads=1).apply(is_spoilt).any()
    assert not texcore.tile(photo, sample_mask=~hole, rng=0, threads=1).apply(is_spoilt).any()


def test_a_tapering_stroke_is_drawn_with_about_as_few_pixels_as_an_even_one():
    def pixels_drawn(first_radius):
        discs = strokes._discs(np.array([50, 50, first_radius]), np.array([450.0, 450, 200]))
        return sum(radius**2 for *_, radius in discs)

    assert pixels_drawn(1) < 2 * pixels_drawn(200)


def test_a_tapering_stroke_covers_what_a_brush_would():
    side, stroke = 100, [(0.1, 0.2, 0.02), (0.7, 0.6, 0.25)]
    down, across = np.indices((side, side)) + 0.5
    beyond = np.min(
        [np.hypot(down - y, across - x) - r for y, x, r in side * np.linspace(*stroke, 400)], axis=0
    )
    covered = strokes.under(stroke, (side, side), NO_AXES)
    assert covered[beyond < -1].all()
    assert not covered[beyond > 0.1].any()


def test_a_slanted_repeat_of_a_few_cells_does_not_shear_the_surface(monkeypatch):
    rows, cols = np.indices((300, 300))
    cell = gravel(128)
    photo = cell[rows % 128, (cols + 32 * (rows // 128)) % 128]

    def lean():
        corners = texcore.prepare(photo, equalize=0, clean=0).findings.outline[::16]
        sides = np.diff(corners[:3], axis=0)
        return abs(sides[0] @ sides[1]) / np.hypot(*sides.T).prod()

    assert lean() < 0.05
    monkeypatch.setattr("texcore.photos.estimation.alignment._FEW_CELLS", 0)
    assert lean() > 0.2
