"""`exposure` and `match_color`, for any material."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import texcore
from commands import refuse, succeed
from material_sets import surface, write_set
from texcore import Material
from texcore.pixels.srgb import from_linear, to_linear

MAPS = surface()
COLOR = MAPS["color"]
OTHER = (surface(48, 1)["color"] * [0.3, 0.6, 0.2] + [40, 70, 20]).astype(np.uint8)


def moments(image):
    values = image.reshape(-1, 3)
    return [values.mean(axis=0), values.std(axis=0)]


@pytest.mark.parametrize(
    ("color", "levels"),
    [
        (COLOR, lambda image: image),
        (COLOR.astype(np.uint16) * 257, lambda image: image / 257),
        (to_linear(COLOR / 255).astype(np.float32), lambda image: 255 * from_linear(image)),
    ],
)
def test_the_mean_and_the_spread_move_and_the_detail_stays(color, levels):
    given = Material(MAPS | {"color": color})
    made = given.recolored(match_color=OTHER)
    assert_array_equal(given.maps["color"], color)
    assert made.maps["color"].dtype == color.dtype
    assert_array_equal(made.maps["height"], MAPS["height"])
    found = levels(made.maps["color"])
    assert_allclose(moments(found), moments(OTHER), atol=0.3)
    before, after = ((each @ [0.3, 0.59, 0.11]).ravel() for each in (COLOR, found))
    assert np.corrcoef(before, after)[0, 1] > 0.995


def test_grey_plain_and_hidden_colours():
    grey = Material({"color": COLOR[..., 0]}).recolored(match_color=OTHER).maps["color"]
    assert_allclose(moments(grey)[0], moments(OTHER)[0], atol=0.5)
    swatch = np.full((4, 4, 3), (120, 130, 125), np.uint8)
    found = Material(MAPS).recolored(match_color=swatch).maps["color"]
    assert_allclose(moments(found), [swatch[0, 0], moments(COLOR)[1]], atol=0.6)
    plain = Material({"color": swatch}).recolored(match_color=OTHER).maps["color"]
    assert_allclose(moments(plain), [moments(OTHER)[0], [0, 0, 0]], atol=0.6)
    cut = np.pad(np.dstack([OTHER, np.full((48, 48), 255, np.uint8)]), [(9, 9), (0, 0), (0, 0)])
    found = Material(MAPS).recolored(match_color=cut).maps["color"]
    assert_allclose(moments(found), moments(OTHER), atol=0.3)
    with pytest.raises(ValueError, match="wholly transparent"):
        Material(MAPS).recolored(match_color=0 * cut)


@pytest.mark.parametrize("source", ["set", "photo.png", "photo.png --as-is"])
def test_the_command_matches_and_then_exposes(tmp_path, monkeypatch, source):
    monkeypatch.chdir(tmp_path)
    write_set(Path("set"), MAPS)
    write_set(Path("other"), {"color": OTHER})
    texcore.imwrite("photo.png", COLOR)
    line = f"material {source} --match-color other --exposure -1 -o"
    succeed(*line.split(), "out")
    light = to_linear(Material.read("out").maps["color"] / 255)
    assert_allclose(moments(light)[0], moments(to_linear(OTHER / 255))[0] / 2, rtol=0.02)
    assert "input" in refuse(*line.split(), "other")
