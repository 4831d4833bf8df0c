"""Finding the bricks of a wall, in Python and on the command line."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import texcore
from commands import refuse, succeed
from surfaces import clouds, ground
from walls import bricks, found_share, painted, raised, stones

BRICKS = bricks()
PLASTER = painted(np.ones_like(BRICKS))


def normals_of(height):
    down, across = ((np.roll(height, -1, axis) - np.roll(height, 1, axis)) / 2 for axis in (0, 1))
    normals = np.dstack([-across, down, np.ones_like(down)])
    return np.uint8(127.5 + 127 * normals / np.linalg.norm(normals, axis=2, keepdims=True))


@pytest.mark.parametrize("ids", [BRICKS, stones()], ids=["bricks", "stones"])
@pytest.mark.parametrize("mortar", [60, 230])
def test_elements_are_found_from_colour_and_numbered_without_gaps(ids, mortar):
    found = texcore.find_elements(painted(ids, mortar=mortar))
    assert (found.dtype, found.shape) == (np.int32, ids.shape)
    assert found_share(found, ids) > 0.95
    assert_array_equal(np.unique(found), np.arange(ids.max() + 1))


@pytest.mark.parametrize("role", ["height", "normal"])
def test_a_painted_wall_has_its_bricks_found_from_its_relief(role):
    relief = raised(BRICKS) if role == "height" else normals_of(raised(BRICKS) / 50)
    found = texcore.find_elements(texcore.Material({"color": PLASTER, role: relief}))
    assert found_share(found, BRICKS) > 0.95


def test_the_colour_is_read_if_the_height_shows_no_elements():
    maps = {"color": painted(BRICKS), "height": np.uint8(128 + 20 * clouds(192, 2))}
    assert found_share(texcore.find_elements(texcore.Material(maps)), BRICKS) > 0.95


@pytest.mark.parametrize(
    "surface",
    [
        np.random.default_rng(0).integers(0, 256, (160, 160, 3), np.uint8),
        PLASTER,
        ground(),
        np.full((64, 64), 9, np.uint8),
        painted(BRICKS)[:5, :3],
    ],
    ids=["noise", "plaster", "ground", "flat", "tiny"],
)
def test_a_surface_with_no_elements_gets_none(surface):
    assert not texcore.find_elements(surface).any()


def test_a_brick_continues_across_the_edges_only_in_a_tile():
    joined, cut = (
        texcore.find_elements(painted(BRICKS), tileable=tileable) for tileable in (None, False)
    )
    assert np.mean(joined[0] == joined[-1]) > 0.9
    assert set(cut[0]) & set(cut[-1]) == {0}


def test_the_same_elements_are_found_at_any_thread_count():
    one, two = (texcore.find_elements(painted(stones()), threads=count) for count in (1, 2))
    assert one.any()
    assert_array_equal(one, two)


def test_the_command_draws_each_element_in_a_colour_that_detile_reads_back(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texcore.imwrite("wall.png", painted(BRICKS))
    outcome = succeed("elements", "wall.png", "-o", "ids.png")
    assert "found 32 elements" in outcome.out + outcome.err
    codes = texcore.imread("ids.png") @ np.array([1, 2**8, 2**16])
    assert_array_equal(codes == 0, texcore.find_elements(painted(BRICKS)) == 0)
    assert found_share(np.searchsorted(np.unique(codes), codes), BRICKS) > 0.95

    texcore.imwrite("plaster.png", PLASTER)
    options = "--elements", "ids.png", "--repeats", 2, "--seed", 1
    succeed("detile", "plaster.png", "-o", "given", *options)
    succeed("detile", "plaster.png", "-o", "found", *options[2:])
    given, found = (texcore.imread(f"{name}/plaster_offsets.png") for name in ("given", "found"))
    assert len(np.unique(given.reshape(-1, 3), axis=0)) > len(
        np.unique(found.reshape(-1, 3), axis=0)
    )


def test_the_command_reads_a_set_of_maps_and_says_when_it_finds_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texcore.Material({"color": PLASTER, "height": raised(BRICKS)}).save("set")
    texcore.imwrite("plaster.png", PLASTER)
    for source, count in ("set", 32), ("plaster.png", "no"):
        outcome = succeed("elements", source, "-o", f"{count}.png")
        assert f"found {count} elements" in outcome.out + outcome.err
    assert not texcore.imread("no.png").any()


@pytest.mark.parametrize("output", ["ids.jpg", "wall.png"])
def test_the_command_writes_neither_a_jpeg_nor_over_its_input(output, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texcore.imwrite("wall.png", PLASTER)
    assert output in refuse("elements", "wall.png", "-o", output)
    assert [path.name for path in tmp_path.iterdir()] == ["wall.png"]
    assert_array_equal(texcore.imread("wall.png"), PLASTER)
