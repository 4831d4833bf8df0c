"""to_srgb, against values worked out by hand and against LittleCMS."""

import io
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageCms

import profiles
from texcore.files.colour_tags import ColourTags
from texcore.files.decoders.picture import Picture
from texcore.files.srgb import to_srgb
from texcore.pixels.srgb import from_linear

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

NOISE = np.random.default_rng(0).integers(0, 256, (20, 30, 4), dtype=np.uint8)


def converted(pixels, *profile, **tags):
    return to_srgb(Picture(pixels, ColourTags(*profile, **tags)))


@pytest.mark.parametrize("scale", [np.uint8(1), np.uint16(257)])
@pytest.mark.parametrize(
    "tags",
    [{}, {"gamma": 0.45455}, {"srgb_intent": 0}, {"profile": profiles.rgb_profile(profiles.SRGB)}],
    ids=["none", "gamma", "srgb", "icc"],
)
def test_srgb_is_not_even_copied(tags, scale):
    pixels = NOISE * scale
    assert converted(pixels, **tags) is pixels


def test_linear_floats_become_srgb_but_alpha_does_not():
    result = converted(np.float16([[[np.nan, 0.18, np.inf, 0.5]]]))
    assert_allclose(result[0, 0] / 65535, [0, 0.4614, 1, 0.5], atol=2e-4)
    assert_array_equal(converted(np.ones((2, 3))), np.full((2, 3), 65535, np.uint16), strict=True)


def test_alpha_is_divided_out_in_linear_light():
    result = converted(np.float32([[[0.045, 0.25], [0, 0]]]), premultiplied=True)
    assert_allclose(result[0] / 65535, [[0.4614, 0.25], [0, 0]], atol=1e-4)


@pytest.mark.parametrize("scale", [np.uint8(1), np.uint16(257)])
@pytest.mark.parametrize(
    "tags",
    [
        {"profile": profiles.rgb_profile()},
        {"cicp": bytes([12, 13, 0, 1])},
        {"chromaticities": (0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.3127, 0.329)},
    ],
    ids=["icc", "cicp", "chromaticities"],
)
def test_display_p3(tags, scale):
    result = converted(np.uint8([[[200, 100, 50, 9]]]) * scale, **tags)
    assert result.dtype == scale.dtype
    assert_allclose(result[0, 0] / scale, (215, 93, 31, 9), atol=1)


def test_acescg_has_another_white():
    ap1 = (0.713, 0.293, 0.165, 0.830, 0.128, 0.044, 0.32168, 0.33767)
    result = converted(np.float32([[[0.3705, 0.0822, 0.0353], [0.18] * 3]]), chromaticities=ap1)
    assert_allclose(result[0] / 257, [(200, 60, 40), [117.6] * 3], atol=0.5)


@pytest.mark.parametrize(
    "profile",
    [
        profiles.rgb_profile(curve=profiles.sampled(563)),
        profiles.rgb_profile(curve=profiles.sampled(0, 9000, 30000, 65535)),
        profiles.rgb_profile(curve=profiles.parametric(1.8)),
        profiles.rgb_profile(curve=profiles.parametric(2, 1.05, -0.1, 0.05)),
        profiles.rgb_profile(curve=profiles.parametric(2, 0.9, 0, 0.18, 0.2, 0.03, 0.026)),
        profiles.grey_profile(profiles.parametric(1.8)),
        profiles.table_profile(3),
    ],
    ids=["gamma", "table", "power", "offset", "two-parts", "grey", "scanner"],
)
def test_16_bits_agree_with_littlecms(profile):
    pixels = NOISE[..., 0] if b"GRAY" in profile else NOISE[..., :3]
    srgb = ImageCms.createProfile("sRGB")
    image, exact = Image.fromarray(pixels), ImageCms.Flags.NOOPTIMIZE
    shown = ImageCms.profileToProfile(image, io.BytesIO(profile), srgb, 1, "RGB", flags=exact)
    expected = np.asarray(shown)[..., 1] if pixels.ndim == 2 else np.asarray(shown)
    assert_allclose(converted(pixels, profile), expected.astype(int), atol=4)
    assert_allclose(
        converted(pixels * np.uint16(257), profile) / 257,
        expected,
        atol=4 if b"A2B0" in profile else 0.6,
    )


def test_the_shadows_of_a_linear_profile_keep_16_bits():
    ramp = np.arange(2000, dtype=np.uint16)[None, :, None].repeat(3, axis=2)
    result = converted(ramp, profiles.rgb_profile(profiles.SRGB, profiles.sampled()))
    assert_allclose(result, from_linear(ramp / 65535) * 65535, atol=2)


def test_a_profile_of_tables_leaves_no_steps():
    ramp = np.arange(30000, 34000, dtype=np.uint16)[None, :, None] + np.uint16([0, 900, 2000])
    result = converted(ramp, profiles.table_profile(3)).astype(int)
    assert np.ptp(result, axis=1).min() > 2000
    assert np.abs(np.diff(result, axis=1)).max() < 8


@pytest.mark.parametrize("tags", [{"profile": b"x"}, {"cicp": bytes([9, 16, 0, 1])}], ids=str)
def test_tags_that_cannot_be_followed_get_a_warning(tags):
    with pytest.warns(UserWarning, match="taken as sRGB, because its (ICC|cICP)"):
        assert converted(NOISE, **tags) is NOISE


def test_memory_is_little_more_than_the_result():
    pixels = np.ones((1500, 1500, 3), np.float32)
    tracemalloc.start()
    result = converted(pixels)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.5 * result.nbytes
