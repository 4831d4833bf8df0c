import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from texcore.imageops.blurs import wide_blur


def blocks(shape):
    cells = np.random.default_rng(0).random((2, 20, 20)) < 0.5
    return np.kron(cells, np.ones((32, 32), np.float32))[:, : shape[0], : shape[1]]


@pytest.mark.parametrize("tileable", [False, True])
@pytest.mark.parametrize("sigma", [0.8, 6, 13, 45])
@pytest.mark.parametrize("shape", [(203, 251), (3, 251), (1, 1)])
def test_a_blur_of_any_width_is_gaussian(shape, sigma, tileable):
    planes = blocks(shape)
    wanted = gaussian_filter(planes, (0, sigma, sigma), mode="wrap" if tileable else "reflect")
    assert np.abs(wide_blur(planes, sigma, tileable) - wanted).max() < 0.02


def test_threads_do_not_change_a_blur():
    planes = blocks((600, 600))
    assert np.array_equal(wide_blur(planes, 20, threads=1), wide_blur(planes, 20, threads=2))
