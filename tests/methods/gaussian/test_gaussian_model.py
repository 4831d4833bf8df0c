"""One patch's draw, against the dense formulas of Raad, Desolneux and Morel."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from texcore._kernels import gaussian
from texcore.methods.gaussian.model import PatchModel
from texcore.methods.gaussian.settings import SETTINGS

DRAWS, LENGTH, SIGMA, THETA = 4_000, 12, 15.0, 25.0
KNOWN = np.arange(LENGTH) % 3 != 1
VALUES = np.random.default_rng(1).uniform(50, 200, LENGTH).astype(np.float32)


@pytest.fixture(params=[2, 30], ids="{} neighbours".format)
def neighbours(request):
    return np.random.default_rng(0).normal(120, 30, (request.param, LENGTH)).astype(np.float32)


def draws(neighbours, name, count=DRAWS, most_probable=False, stitch="none", tuned=False):
    settings = SETTINGS["tuned" if tuned else "paper"]._replace(sigma=SIGMA, theta=THETA)
    model = PatchModel.named(name, settings, stitch, most_probable)
    seeds = np.random.default_rng(2).integers(2**64, size=count, dtype=np.uint64)
    return gaussian.draw(neighbours, KNOWN, VALUES, model._asdict(), seeds).astype(float)


def dense_law(neighbours, name, stitch="none"):
    """The whole patch's mean and covariance."""
    mean, covariance = neighbours.mean(axis=0, dtype=float), np.cov(neighbours.T)
    if name == "lg":
        return mean, covariance
    identity = np.eye(KNOWN.sum())
    gain = covariance[:, KNOWN] @ np.linalg.inv(covariance[KNOWN][:, KNOWN] + SIGMA**2 * identity)
    covariance = covariance - gain @ covariance[KNOWN]
    if stitch == "none":  # the overlap is the values that were conditioned on
        gain[KNOWN] = identity
        covariance[KNOWN] = covariance[:, KNOWN] = 0
    if name == "rclg":
        covariance += THETA**2 * gain @ gain.T
    return mean + gain @ (VALUES - mean)[KNOWN], covariance


@pytest.mark.parametrize("stitch", ["none", "cut"])
@pytest.mark.parametrize("name", ["lg", "clg", "rclg"])
def test_many_draws_have_the_models_mean_and_covariance(neighbours, name, stitch):
    samples = draws(neighbours, name, stitch=stitch)
    mean, covariance = dense_law(neighbours, name, stitch)
    variances = covariance.diagonal()
    # Five standard errors, and single precision.
    assert (abs(samples.mean(axis=0) - mean) < 5 * np.sqrt(variances / DRAWS) + 1e-3).all()
    error = np.sqrt((np.outer(variances, variances) + covariance**2) / DRAWS)
    assert (abs(np.cov(samples.T) - covariance) < 5 * error + 1e-3).all()


@pytest.mark.parametrize("stitch", ["none", "cut"])
@pytest.mark.parametrize("name", ["lg", "clg", "rclg"])
def test_the_most_probable_patch_is_the_dense_mean(neighbours, name, stitch):
    for patch in draws(neighbours, name, 2, most_probable=True, stitch=stitch):
        assert_allclose(patch, dense_law(neighbours, name, stitch)[0], atol=2e-3)


def test_samples_are_normal(neighbours):
    samples = draws(neighbours, "lg")
    scores = (samples - samples.mean(axis=0)) / samples.std(axis=0)
    assert_allclose((scores**3).mean(axis=0), 0, atol=0.2)
    assert_allclose((scores**4).mean(axis=0), 3, atol=0.4)


def test_tuned_samples_all_lie_at_the_typical_distance_from_the_mean(neighbours):
    mean, covariance = dense_law(neighbours[:5], "lg")
    offsets = draws(neighbours[:5], "rclg", 50, stitch="cut", tuned=True) - mean
    distances = (offsets @ np.linalg.pinv(covariance, 1e-8) * offsets).sum(axis=1)
    assert_allclose(distances, len(neighbours[:5]) - 1, rtol=1e-3)


@pytest.mark.parametrize("tuned", [False, True])
@pytest.mark.parametrize("count", [1, 4])
@pytest.mark.parametrize("name", ["lg", "clg", "rclg"])
def test_neighbours_that_are_all_alike_are_copied(name, count, tuned):
    patch = np.arange(LENGTH, dtype=np.float32)
    samples = draws(np.tile(patch, (count, 1)), name, 3, stitch="cut", tuned=tuned)
    assert_array_equal(samples.round(4), [patch] * 3)
