"""The resampling kernels, against plain NumPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import ndimage

from texcore._kernels import imageops
from texcore.imageops.resampling import UNBOUNDED, Encoding, centres, resampled, shrunk, stretched
from textures import noise

TYPES = pytest.mark.parametrize(("dtype", "channels"), [("u1", 3), ("u2", 1), ("f4", 5)])


def keys(x):
    x = abs(x)
    return np.where(x < 1, 1.25 * x**3 - 2.25 * x**2 + 1, -0.75 * (x - 1) * (x - 2) ** 2 * (x < 2))


@TYPES
def test_shrinking_takes_the_mean_of_each_square(dtype, channels):
    image = noise((23, 31, channels)).astype(dtype)
    expected = [
        [image[r : r + 4, c : c + 4].mean(axis=(0, 1)) for c in range(0, 31, 4)]
        for r in range(0, 23, 4)
    ]
    assert_allclose(shrunk(image, 4, 2), expected, rtol=1e-5)


@TYPES
@pytest.mark.parametrize("order", [1, -1], ids=["scaled", "transposed"])
@pytest.mark.parametrize(("scale", "wraps"), [(0.75, False), (0.75, True), (1.5, True)])
def test_warping_is_a_cubic_filter_then_a_gain_and_an_offset(dtype, channels, scale, wraps, order):
    image = noise((23, 31, channels)).astype(dtype)

    def source_of(at):  # in 64ths of a pixel, which is how finely the filter is tabulated
        return scale * at[..., ::order] - (3.25, 2.125)

    def tones(at):
        return np.repeat(at / 20, channels, axis=2)

    points, taps = source_of(centres((35, 20))) - 0.5, np.arange(-20, 70)
    down, across = (keys((points[..., a, None] - taps) / max(scale, 1)) for a in (0, 1))
    mode = "wrap" if wraps else "clip"
    extended = image.take(taps, 0, mode=mode).take(taps, 1, mode=mode)
    expected = np.einsum("hwi,hwj,ijc->hwc", down, across, extended * 1.0, optimize=True)
    expected /= (down.sum(2) * across.sum(2))[..., None]
    gains, offsets = np.split(tones(centres((35, 20))), 2, axis=2)
    made = resampled(image, source_of, (35, 20), tones=tones, wraps=wraps, threads=2)
    assert_allclose(made, expected * gains + offsets, atol=0.01)


def test_dithering_keeps_the_mean_and_leaves_whole_values():
    values = np.broadcast_to(np.float32([7, 7.25, 7.5]), (64, 64, 3)).copy()
    stored = resampled(values, lambda at: at, (64, 64), dtype="u1", encoding=Encoding(0, 255))
    assert (stored[..., 0] == 7).all()
    assert_allclose(stored.mean(axis=(0, 1)), [7, 7.25, 7.5], atol=0.04)


@pytest.mark.parametrize("tileable", [(True, False), (False, True)])
def test_enlarging_mixes_what_the_four_nearest_cells_show(tileable):
    rng, shape, cells = np.random.default_rng(0), np.array([22, 37]), np.array([7, 10])
    image = noise((40, 50, 2)).astype(np.float32)
    shifts = rng.integers(-3, 12, (4, 2, 2), np.int32).repeat(2, 0).repeat(5, 1)[:7].copy()
    changes, made = rng.random((7, 10, 2), np.float32), np.empty((22, 37, 2), np.float32)
    imageops.enlarge(image, shifts, changes, tileable, UNBOUNDED, made, 2)
    for pixel in np.ndindex(22, 37):
        position, expected = (np.array(pixel) + 0.5) * cells / shape - 0.5, 0
        for corner in np.ndindex(2, 2):
            wanted = np.floor(position).astype(int) + corner
            cell = np.where(tileable, wanted % cells, wanted.clip(0, cells - 1))
            at = pixel + shifts[tuple(cell)] + (cell - wanted) // cells * shape * tileable
            shown = image[tuple(at.clip(0, (39, 49)))] + changes[tuple(cell)]
            expected += np.prod(1 - abs(position - wanted)) * shown
        assert_allclose(made[pixel], expected, atol=1e-3)


@pytest.mark.parametrize(("wraps", "mode"), [(False, "nearest"), (True, "grid-wrap")])
def test_stretching_is_linear_interpolation(wraps, mode):
    planes = noise((2, 5, 7)) * 1.0
    expected = ndimage.zoom(planes, (1, 23 / 5, 30 / 7), order=1, mode=mode, grid_mode=True)
    assert_allclose(stretched(planes, (23, 30), wraps), expected, atol=0.01)
