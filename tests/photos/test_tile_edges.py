"""Photos as editors leave them: framed, turned or erased."""

import numpy as np
import pytest
from PIL import Image

import texcore
from commands import refuse, succeed
from photos import gravel, lit, regularity
from textures import box_mask, brick_wall

PHOTO = lit(gravel(320)[:256, :288]).clip(0, 235)


@pytest.mark.parametrize("margins", [(2, 2), (20, 0)], ids=["frame", "letterbox"])
def test_a_plain_frame_is_left_out(margins):
    widths = [(margin, margin) for margin in (*margins, 0)]
    framed = np.pad(PHOTO, widths, constant_values=255)
    frame = ~np.pad(np.ones(PHOTO.shape[:2], bool), widths[:2])
    result = texcore.tile(framed, rng=0)
    assert "already tiles" not in result.findings.summary
    assert not result.apply(frame).any()
    assert result.image.size > 0.8 * PHOTO.size


def test_a_trim_keeps_its_plain_sides():
    trim = PHOTO.copy()
    trim[:20] = trim[-20:] = 200
    tile = texcore.tile(trim, axes="horizontal", rng=0).image
    assert np.ptp(tile[:15]) < 30


def test_clear_corners_do_not_pass_for_edges_that_meet():
    wall = Image.fromarray(brick_wall((300, 400), brick=(18, 44))).convert("RGBA")
    result = texcore.tile(np.asarray(wall.rotate(8, Image.Resampling.BICUBIC, expand=True)), rng=0)
    assert "turned it by" in result.findings.summary.lower()
    assert regularity(result.image[..., 0]) > 0.7


def test_an_erased_hole_stays_if_all_is_asked_for():
    hole = box_mask(PHOTO.shape, (100, 150), (120, 170))
    erased = np.asarray(Image.fromarray(PHOTO).convert("RGBA")) * ~hole[..., None]
    clear = [
        np.sum(texcore.tile(erased, sample_mask=mask, rng=0).image[..., 3] == 0)
        for mask in (None, "all")
    ]
    assert clear[0] == 0
    assert clear[1] >= 0.9 * hole.sum()


def test_a_blank_picture_has_no_rows():
    blank = np.full((200, 260, 3), (120, 90, 33), np.uint8)
    assert "no regular pattern" in texcore.tile(blank, rng=0).findings.summary


def test_a_negative_corner_is_said_to_lie_outside(tmp_path):
    texcore.imwrite(tmp_path / "a.png", PHOTO)
    corners = ["--corners", "-5,0", "200,0", "200,200", "0,200"]
    assert "must lie inside" in refuse(
        "tile", tmp_path / "a.png", "-o", tmp_path / "b.png", *corners
    )


def test_the_preview_of_linear_light_is_as_bright_as_a_viewer_shows_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texcore.imwrite("a.exr", (PHOTO / np.float32(255)) ** 2.2)
    succeed("tile", "a.exr", "-o", "b.exr", "--preview", "b.png", "--equalize", "0")
    assert texcore.imread("b.png").mean() / 257 == pytest.approx(PHOTO.mean(), rel=0.1)
