"""Blurs and changes of resolution, against waves whose results are known."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.pyramids import downsample_gaussian, upsample_cubic, upsample_fft
from texcore.imageops.resampling import shrunk_planes


def wave(shape, cycles=(2, 3)):
    rows, cols = np.indices(shape)
    return np.cos(2 * np.pi * (cycles[0] * rows / shape[0] + cycles[1] * cols / shape[1]) + 1)[None]


@pytest.mark.parametrize("shape", [(24, 32), (23, 31)], ids=str)
def test_fft_upsampling_is_exact_for_a_wave_that_tiles(shape):
    assert_allclose(upsample_fft(wave((12, 16)), shape, True), wave(shape), atol=1e-9)


@pytest.mark.parametrize("shape", [(24, 32), (23, 31)], ids=str)
def test_fft_upsampling_keeps_the_samples_and_does_not_ring_at_the_borders(shape):
    ramp = np.indices(shape).sum(axis=0)[None] * 4.0
    zoomed = upsample_fft(ramp[:, ::2, ::2], shape, False)
    assert_allclose(zoomed[:, ::2, ::2], ramp[:, ::2, ::2], atol=1e-9)
    assert_allclose(zoomed[:, :23, :31], ramp[:, :23, :31], atol=2)


def test_downsampling_damps_a_wave_as_a_gaussian_does():
    gain = np.exp(-2 * (np.pi * 1.4) ** 2 * ((4 / 48) ** 2 + (6 / 64) ** 2))
    zoomed, expected = (
        downsample_gaussian(wave((48, 64), (4, 6)), 1.4),
        gain * wave((24, 32), (4, 6)),
    )
    assert_allclose(zoomed[:, 3:-3, 3:-3], expected[:, 3:-3, 3:-3], atol=1e-3)


@pytest.mark.parametrize("shape", [(32, 48), (31, 47)], ids=str)
def test_cubic_upsampling_follows_a_wave_that_tiles(shape):
    assert_allclose(upsample_cubic(wave((16, 24), (1, 1)), shape), wave(shape, (1, 1)), atol=0.003)


def test_box_downsampling_averages_squares_and_repeats_the_edge():
    planes = np.arange(15.0).reshape(1, 3, 5)
    assert_allclose(shrunk_planes(planes, 2), [[[3, 5, 6.5], [10.5, 12.5, 14]]])


def test_a_blur_has_its_width_and_crosses_the_edge_only_of_a_tile():
    planes = np.zeros((1, 31, 31), np.float32)
    planes[0, 0, 15] = 1
    tile, plain = (gaussian_blur(planes, 6**0.5, tileable)[0] for tileable in (True, False))
    assert tile.sum(axis=0) @ (np.arange(31) - 15) ** 2 == pytest.approx(6, rel=0.01)
    assert_allclose(tile[-1], tile[1], atol=1e-7)
    assert_allclose(plain[-1], 0, atol=1e-7)
    assert plain.sum() == pytest.approx(1)
