"""The periodic component, and the smooth spectrum."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.periodic import periodic_component
from texcore.imageops.smooth_spectrum import SmoothSpectrum
from textures import blobs, noise

PLANES = np.moveaxis(blobs(), 2, 0).astype(np.float32)


def test_the_periodic_component_has_the_laplacian_of_the_image_without_its_wrap():
    planes = PLANES[:, :31] + np.arange(40, dtype="f4") * 5
    periodic = periodic_component(planes)

    def laplacian(image, mode):
        wide = np.pad(image, [(0, 0), (1, 1), (1, 1)], mode)
        around = wide[:, 2:, 1:-1] + wide[:, :-2, 1:-1] + wide[:, 1:-1, 2:] + wide[:, 1:-1, :-2]
        return around - 4 * image

    assert_allclose(laplacian(periodic, "wrap"), laplacian(planes, "edge"), atol=0.01)
    assert_allclose(periodic.mean(axis=(1, 2)), planes.mean(axis=(1, 2)), atol=0.01)


@pytest.mark.parametrize("tileable", [False, True])
def test_the_smooth_spectrum_undoes_a_blur_and_keeps_the_layout(tileable):
    exemplar, sharp = (noise((1, 64, 72), seed).astype(np.float32) for seed in (0, 1))
    blurred = gaussian_blur(sharp, 0.5, tileable)
    result = SmoothSpectrum(exemplar, (64, 72), tileable).imposed_on(blurred)
    assert (result - sharp).std() < 0.4 * (blurred - sharp).std()
    assert result.mean() == pytest.approx(blurred.mean(), rel=1e-4)


def diagonal_grain(shape, seed):
    """Noise that is smeared down and to the right. It does not tile."""
    white = noise((1, shape[0] + 4, shape[1] + 4), seed).astype(np.float32)
    return sum(white[:, i : i + shape[0], i : i + shape[1]] for i in range(4)) / 4


def diagonal_correlations(planes):
    image = planes[0] - planes.mean()
    pairs = (image[1:, 1:], image[:-1, :-1]), (image[1:, :-1], image[:-1, 1:])
    return [np.mean(one * other) / image.var() for one, other in pairs]


@pytest.mark.parametrize("tileable", [False, True])
@pytest.mark.parametrize("shape", [(64, 72), (75, 61)])
def test_the_smooth_spectrum_tells_one_diagonal_from_the_other(shape, tileable):
    exemplar, white = diagonal_grain((57, 66), 0), noise((1, *shape), 1).astype(np.float32) / 2
    result = SmoothSpectrum(exemplar, shape, tileable).imposed_on(white)
    assert_allclose(diagonal_correlations(result), [0.75, 0], atol=0.1)
    assert result.std() == pytest.approx(exemplar.std(), rel=0.1)


def test_missing_power_is_added_along_the_exemplars_diagonal():
    spectrum = SmoothSpectrum(diagonal_grain((57, 66), 0), (64, 72), True)
    result = spectrum.with_missing_power(np.zeros((1, 64, 72), "f4"), np.random.default_rng(0))
    assert_allclose(diagonal_correlations(result), [0.75, 0], atol=0.1)


def test_the_smooth_spectrum_keeps_opposite_edges_apart_unless_they_tile():
    planes = noise((1, 64, 72), 1).astype(np.float32)
    planes[:, :, 36:] = planes.mean()
    result = SmoothSpectrum(diagonal_grain((57, 66), 0), (64, 72), False).imposed_on(planes)
    assert result[:, :, -1].std() < 0.05 * result[:, :, 0].std()


def test_a_tile_gets_the_contrast_of_the_exemplars_broad_shading_and_no_more_grain():
    grain, other = (noise((1, 96, 96), seed).astype(np.float32) / 8 for seed in (0, 1))
    exemplar = grain + np.linspace(0, 200, 96, dtype="f4")
    tile = other + 60 * np.cos(2 * np.pi * np.arange(96, dtype="f4") / 96)
    result = SmoothSpectrum(exemplar, (96, 96), True).imposed_on(tile)
    assert result.std() == pytest.approx(exemplar.std(), rel=0.1)
    assert np.diff(result, axis=1).std() == pytest.approx(np.diff(grain, axis=1).std(), rel=0.1)
