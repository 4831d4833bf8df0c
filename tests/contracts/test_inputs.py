"""What every method accepts and refuses."""

from functools import cache, partial
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

from textures import (
    COPYING,
    METHODS,
    ONE_OF_EACH,
    OVERLAPPING,
    QUICKEST,
    blobs,
    checkerboard,
    named_by,
    stripes,
    with_methods,
)

SHAPE = (45, 59)


@pytest.fixture(params=METHODS)
def name(request):
    return request.param


@pytest.fixture
def method(name):
    return partial(METHODS[name], rng=3)


one_of_each = pytest.mark.parametrize("name", ONE_OF_EACH)


def each(argument, cases, on_all, methods=METHODS):
    pairs = with_methods(cases, on_all, methods)
    return pytest.mark.parametrize(("name", argument), pairs, ids=str)


@cache
def usual_result(name):
    return METHODS[name](blobs(), SHAPE, rng=3)


@pytest.fixture(params=COPYING)
def copying(request):
    return partial(METHODS[request.param], rng=3)


@pytest.fixture(params=OVERLAPPING)
def overlapping(request):
    return partial(METHODS[request.param], rng=3)


def assert_valid(result, exemplar, shape=SHAPE):
    assert result.image.shape == shape + exemplar.shape[2:]
    assert result.image.dtype == exemplar.dtype
    assert np.isfinite(result.image).all()
    if result.source is not None:
        assert_array_equal(result.apply(exemplar, blend=False), named_by(result.source, exemplar))


def refuses(error, message, method, *args, **options):
    """The call raises, and does so before it reports any work."""
    reports = []
    with pytest.raises(error, match=message):
        method(*args, progress=lambda *report: reports.append(report), **options)
    assert not reports


TYPED = {
    "uint8": blobs(),
    "uint16": blobs().astype(np.uint16) * 200 + blobs(seed=1),
    "float16": (blobs() / 255).astype(np.float16),
    "float32": (blobs() / 255).astype(np.float32),
    "float64": blobs() / 255,
    "bool": blobs((32, 40)) > 128,
    "int8": (blobs().astype(int) - 128).astype(np.int8),
    "int32 labels": blobs((32, 40)).astype(np.int32) // 64 - 1,
    "int64 labels": blobs((32, 40)).astype(np.int64) // 64 * 1000,
    "uint64 labels": blobs((32, 40)).astype(np.uint64) // 64,
    "big-endian": (blobs().astype(np.uint16) * 200).astype(">u2"),
    "high dynamic range": np.exp(blobs() / 20, dtype=np.float32) - 50,
}


@each("kind", TYPED, ["float16", "bool", "int64 labels", "big-endian", "high dynamic range"])
def test_the_output_has_the_exemplars_type_and_values(method, kind):
    exemplar = TYPED[kind]
    result = method(exemplar, SHAPE)
    assert_valid(result, exemplar)
    made, given = result.image.astype(float), exemplar.astype(float)
    assert abs(made.mean() - given.mean()) < given.std()
    assert made.std() > given.std() / 4


@each("channels", [(), (4,), (7,)], [(1,), (2,), (16,)])
def test_any_number_of_channels(method, channels):
    exemplar = blobs((32, 40, *channels))
    assert_valid(method(exemplar, SHAPE), exemplar)


LAYOUTS = {
    "fortran": np.asfortranarray,
    "reversed": lambda image: np.flip(np.flip(image).copy()),
    "every other": lambda image: image.repeat(2, axis=1)[:, ::2],
    "planar": lambda image: np.moveaxis(np.moveaxis(image, 2, 0).copy(), 0, 2),
    "read-only": lambda image: np.frombuffer(image.tobytes(), image.dtype).reshape(image.shape),
    "all at once": lambda image: np.broadcast_to(np.asfortranarray(image[::-1])[::-1], image.shape),
}


@each("layout", LAYOUTS, ["all at once"])
def test_memory_layout_does_not_matter(name, method, layout):
    assert_array_equal(method(LAYOUTS[layout](blobs()), SHAPE).image, usual_result(name).image)


@pytest.mark.parametrize("name", QUICKEST)
def test_channels_may_share_their_memory(method):
    exemplar = np.broadcast_to(blobs()[..., :1], (32, 40, 3))
    assert_array_equal(method(exemplar, SHAPE).image, method(exemplar.copy("C"), SHAPE).image)


@each("mode", ["1", "L", "RGB", "RGBA", "CMYK"], ["P"], ONE_OF_EACH)
def test_a_pil_image_gives_the_colours_it_shows(method, mode):
    shown = "RGB" if mode in ("P", "CMYK") else mode
    picture = Image.fromarray(blobs()).convert(mode)
    expected = method(np.asarray(picture.convert(shown)), SHAPE).image
    assert_array_equal(method(picture, SHAPE).image, expected, strict=True)


@each("kind", ["uint8"], ["float32", "float64"])
def test_the_exemplar_is_neither_changed_nor_shared(method, kind):
    exemplar = TYPED[kind].copy()
    result = method(exemplar, (8, 8))  # small enough to be a view of the exemplar
    assert_array_equal(exemplar, TYPED[kind])
    assert exemplar.flags.writeable
    assert not np.shares_memory(result.image, exemplar)


@each("scaling", [(1 / 255, "f4"), (1 / 255, "f8"), (257, "u2")], [(1e-20, "f4"), (1e20, "f4")])
def test_the_value_scale_does_not_matter(name, method, scaling):
    scale, dtype = scaling
    twin, original = method((blobs() * float(scale)).astype(dtype), SHAPE), usual_result(name)
    assert_array_equal(twin.source, original.source)
    # The 8-bit result alone is rounded and clipped.
    np.testing.assert_allclose((twin.image / scale).clip(0, 255), original.image, atol=1)


@each("value", [np.uint8(255), np.True_], [np.uint8(0), np.float32(0.3)])
def test_flat_in_gives_flat_out(method, value):
    result = method(np.full((32, 40, 3), value), SHAPE)
    assert_array_equal(result.image, np.full((*SHAPE, 3), value), strict=True)


@pytest.mark.parametrize("pattern", [checkerboard, stripes])
def test_patterns_full_of_ties(method, pattern):
    exemplar = pattern() / 255
    result = method(exemplar, SHAPE)
    assert_valid(result, exemplar)
    assert result.image.mean() == pytest.approx(0.5, abs=0.1)
    assert result.image.std() > 0.25


def test_stripes_stay_straight(copying):
    exemplar = stripes()
    image = copying(exemplar, SHAPE).apply(exemplar, blend=False)
    assert (image == image[0]).all()
    assert (image[:, 2:] != image[:, :-2]).all()


def test_a_flat_channel_stays_flat(method):
    exemplar = blobs((32, 40, 4)) / 255
    exemplar[..., 3] = 1
    result = method(exemplar, SHAPE)
    assert_valid(result, exemplar)
    np.testing.assert_allclose(result.image[..., 3], 1, atol=1e-6)


@each("values", [[np.nan], [np.inf, -np.inf]], [[np.nan, np.inf, np.nan]])
def test_values_that_are_not_finite_are_counted(method, values):
    exemplar = blobs() / 255
    exemplar[5, : len(values), 1] = values
    refuses(ValueError, f"exemplar has {len(values)} NaN or infinite", method, exemplar)


@each("size", [(2, 2), (4, 4)], [(1, 1), (1, 30), (30, 1), (3, 5), (7, 90)])
def test_automatic_sizes_shrink_to_a_tiny_exemplar(method, size):
    exemplar = blobs((32, 90, 3))[: size[0], : size[1]]
    assert_valid(method(exemplar, (13, 17)), exemplar, (13, 17))


def test_a_patch_may_be_as_large_as_the_exemplar(overlapping):
    exemplar = blobs((16, 16))
    assert_valid(overlapping(exemplar, SHAPE, patch_size=16), exemplar)


def test_a_patch_larger_than_the_exemplar_names_both_sizes(overlapping):
    refuses(ValueError, "patch_size.*33.*40 wide by 32 high", overlapping, blobs(), patch_size=33)


@each("shape", [(3, 2), (33, 47)], [(1, 1), (1, 700), (700, 2)])
def test_the_output_has_exactly_the_shape_asked_for(method, shape):
    assert_valid(method(blobs(), shape), blobs(), shape)


@one_of_each
def test_the_default_shape_is_twice_the_exemplars(method):
    assert method(blobs((21, 34, 3)), None).image.shape == (42, 68, 3)


@one_of_each
def test_a_shape_may_be_numpy_integers(method):
    assert method(blobs(), np.array([200, 130], np.uint8)).image.shape == (200, 130, 3)


@pytest.mark.parametrize(
    ("exemplar", "error", "message"),
    [
        ("bark.png", TypeError, "imread"),
        (Path("bark.png"), TypeError, "imread"),
        (None, TypeError, "exemplar"),
        (np.zeros((8, 8), complex), TypeError, "exemplar.*complex"),
        (np.zeros(8), ValueError, r"exemplar.*\(8,\)"),
        (np.zeros((2, 8, 8, 3)), ValueError, r"exemplar.*\(2, 8, 8, 3\)"),
        (np.zeros((0, 8)), ValueError, r"exemplar.*\(0, 8\)"),
        (np.zeros((8, 8, 17)), ValueError, "1 to 16 channels.*17"),
    ],
)
@one_of_each
def test_what_is_not_an_image_is_refused(method, exemplar, error, message):
    refuses(error, message, method, exemplar, SHAPE)


@pytest.mark.parametrize(
    ("shape", "error", "message"),
    [
        ((0, 8), ValueError, "height must be from 1 to 1000000, got 0"),
        ((8, -3), ValueError, "width must be from 1 to 1000000, got -3"),
        ((8, 1_000_001), ValueError, "width must be from 1 to 1000000, got 1000001"),
        ((8.5, 8), TypeError, "height.*8.5"),
        ((8, 8, 3), ValueError, r"\(height, width\)"),
        (8, TypeError, r"\(height, width\)"),
    ],
)
@one_of_each
def test_a_bad_shape_is_refused(method, shape, error, message):
    refuses(error, message, method, blobs(), shape)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"threads": 0}, ValueError, r"threads must be from 1 to \d+, got 0"),
        ({"threads": -1}, ValueError, r"threads must be from 1 to \d+, got -1"),
        ({"threads": 1.5}, TypeError, "threads.*1.5"),
        ({"rng": -1}, ValueError, "rng must be at least 0, got -1"),
        ({"rng": "seven"}, TypeError, "rng.*Generator.*seven"),
        ({"preset": "best"}, ValueError, "preset.*tuned.*paper.*best"),
    ],
)
@one_of_each
def test_a_bad_common_option_is_refused(method, options, error, message):
    refuses(error, message, method, blobs(), SHAPE, **options)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"patch_size": 0}, ValueError, r"patch_size must be from \d+ to \d+, got 0"),
        ({"patch_size": -4}, ValueError, r"patch_size must be from \d+ to \d+, got -4"),
        ({"patch_size": 8.0}, TypeError, "patch_size.*8.0"),
        ({"patch_size": 12, "overlap": 0}, ValueError, "overlap must be from 1 to 6, got 0"),
        ({"patch_size": 13, "overlap": 7}, ValueError, "overlap must be from 1 to 6, got 7"),
    ],
)
def test_a_bad_patch_option_is_refused(overlapping, options, error, message):
    refuses(error, message, overlapping, blobs(), SHAPE, **options)


@pytest.mark.parametrize("tolerance", [-0.1, np.nan, np.inf])
def test_a_bad_tolerance_is_refused(copying, tolerance):
    message = f"tolerance must be at least 0, got {tolerance}"
    refuses(ValueError, message, copying, blobs(), SHAPE, tolerance=tolerance)


def test_a_job_too_large_for_any_machine_is_refused(method, monkeypatch):
    monkeypatch.delenv("TEXCORE_MEMORY_GB", raising=False)
    message = r"needs about [\d,.]+ GB.*limit is [\d,.]+ GB.*smaller"
    refuses(ValueError, message, method, blobs(), (1_000_000, 1_000_000))


@one_of_each
def test_the_memory_limit_can_be_set(method, monkeypatch):
    monkeypatch.setenv("TEXCORE_MEMORY_GB", "0.1")
    refuses(ValueError, "limit is 0.10 GB.*TEXCORE_MEMORY_GB", method, blobs(), (8000, 8000))
    assert_valid(method(blobs(), SHAPE), blobs())


@each("setting", ["0", "-1", "nan"], ["lots"], ONE_OF_EACH)
def test_a_bad_memory_limit_is_refused(method, monkeypatch, setting):
    monkeypatch.setenv("TEXCORE_MEMORY_GB", setting)
    refuses(ValueError, f"TEXCORE_MEMORY_GB.*{setting}", method, blobs(), SHAPE)
