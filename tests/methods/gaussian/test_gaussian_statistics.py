import sys
from importlib.util import find_spec

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

import texcore
from texcore.imageops.colour_pca import ColourPca
from texcore.methods.gaussian.portilla_simoncelli import ITERATIONS, impose_statistics, require
from texcore.pixels.axes import Axes
from texcore.runtime.run import Run

needs_extra = pytest.mark.skipif(
    find_spec("plenoptic") is None, reason="the portilla-simoncelli extra is not installed"
)


def blobs(shape, seed, blur=0.0):
    """Sharp-edged blobs that tile, in three channels."""
    rng = np.random.default_rng(seed)
    mask = gaussian_filter(rng.standard_normal(shape), 2, mode="wrap") > 0
    planes = 60 + np.multiply.outer([120, 90, 40], mask) + rng.normal(0, 2, (3, *shape))
    return gaussian_filter(planes, (0, blur, blur), mode="wrap").astype(np.float32)


def impose(planes, exemplar, iterations=ITERATIONS, tileable=False):
    return impose_statistics(
        planes, exemplar, iterations, Axes.of(tileable), Run("tuned", 0, 1, None)
    )


def sharpness(planes):
    return sum(np.mean(np.diff(planes, axis=axis) ** 2) for axis in (1, 2))


def test_missing_extra_says_what_to_install(monkeypatch):
    for name in ["plenoptic", *(name for name in sys.modules if name.startswith("plenoptic."))]:
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(
        ImportError, match=r'install "\.\[portilla-simoncelli\]".*install plenoptic'
    ):
        require((64, 64), (64, 64))


@pytest.mark.parametrize(
    ("exemplar", "output", "culprit"),
    [((15, 64), (64, 64), "exemplar"), ((64, 64), (64, 1), "output")],
)
def test_small_images_are_refused(exemplar, output, culprit):
    with pytest.raises(ValueError, match=f"{culprit} of at least 16"):
        require(exemplar, output)


@needs_extra
def test_blur_is_undone_in_place_along_the_first_axis_only():
    exemplar, blurred = blobs((61, 70), 0), blobs((75, 66), 1, blur=1)
    result = impose(blurred, exemplar)
    assert (result.shape, result.dtype) == (blurred.shape, np.float32)
    assert sharpness(blurred) < 0.4 * sharpness(exemplar)
    assert sharpness(result) == pytest.approx(sharpness(exemplar), rel=0.2)
    before, after = map(ColourPca.of(exemplar).project, (blurred, result))
    assert np.corrcoef(before[0].ravel(), after[0].ravel())[0, 1] > 0.8
    np.testing.assert_allclose(after[1:], before[1:], atol=1e-3)


@needs_extra
@pytest.mark.parametrize("shape", [(64, 64), (57, 63)])
def test_a_tile_still_tiles(shape):
    result = impose(blobs(shape, 1, blur=1), blobs((48, 48), 0), 20, tileable=True)
    for axis in (1, 2):
        steps = np.mean((result - np.roll(result, 1, axis)) ** 2, axis=(0, 3 - axis))
        assert steps[0] < steps[1:].max()


@needs_extra
def test_thread_count_does_not_matter_and_torch_is_left_as_found():
    import torch

    original, state, results = torch.get_num_threads(), torch.get_rng_state(), []
    try:
        for threads in (1, 3):
            torch.set_num_threads(threads)
            results.append(impose(blobs((192, 192), 1, blur=1), blobs((32, 32), 0), 2))
            assert torch.get_num_threads() == threads
    finally:
        torch.set_num_threads(original)
    assert results[0].tobytes() == results[1].tobytes()
    assert torch.equal(torch.get_rng_state(), state)


PLAIN = {
    "flat": np.full((1, 16, 19), 90, np.float32),
    "stripes": np.tile(np.float32([0, 0, 255, 255]), (1, 16, 4)),
    "blobs": blobs((17, 16), 0)[:1],
}


@needs_extra
@pytest.mark.parametrize("exemplar", PLAIN)
@pytest.mark.parametrize("start", PLAIN)
def test_plain_images_stay_finite_and_progress_is_complete(start, exemplar):
    reports = []
    run = Run("tuned", 0, 1, lambda done, total: reports.append(done))
    with run.working(10):
        result = impose_statistics(PLAIN[start], PLAIN[exemplar], 3, Axes(), run)
        assert reports[-1] == 3
    assert np.isfinite(result).all()


@needs_extra
def test_public_call_sharpens_the_published_method():
    exemplar = blobs((64, 64), 0).transpose(1, 2, 0).round().astype(np.uint8)
    plain, restored = (
        texcore.gaussian(exemplar, (72, 80), preset="paper", statistics=statistics, rng=0)
        for statistics in (False, True)
    )
    wanted, before, after = (
        sharpness(np.asarray(image, float).transpose(2, 0, 1))
        for image in (exemplar, plain, restored)
    )
    assert abs(after - wanted) < abs(before - wanted) / 2
