"""Whole CLG syntheses against section 3.1, with its dense covariance and a full search."""

from itertools import product

import numpy as np
import skimage.data
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose

import texcore

PATCH, STEP, SIGMA = 12, 6, 5


def grow(exemplar, side, **options):
    paper = {"preset": "paper", "stitch": "none", "seed_patch": (4, 4), "rng": 1, "threads": 1}
    return texcore.gaussian(exemplar, (side, side), **paper, **options).image


def most_probable(exemplar, side, count):
    patches = sliding_window_view(exemplar, (PATCH, PATCH)).reshape(-1, PATCH**2)
    image = np.full((side, side), np.nan)
    image[:PATCH, :PATCH] = exemplar[4 : 4 + PATCH, 4 : 4 + PATCH]
    for row, col in product(range(0, side - STEP, STEP), repeat=2):
        window = image[row : row + PATCH, col : col + PATCH]
        values = window.flatten()
        known = ~np.isnan(values)
        group = patches[np.argsort(((patches - values)[:, known] ** 2).sum(axis=1))[:count]]
        mean, covariance = group.mean(axis=0), np.cov(group.T) + SIGMA**2 * np.eye(PATCH**2)
        pull = np.linalg.solve(covariance[known][:, known], (values - mean)[known])
        window[:] = np.where(known, values, mean + covariance[:, known] @ pull).reshape(PATCH, -1)
    return image


def grid_steps(image, step):
    """The squared step across the lines of the patch grid, over that elsewhere."""
    squares = (np.diff(image) ** 2).mean(axis=0)
    on_grid = np.arange(len(squares)) % step == step - 1
    return squares[on_grid].mean() / squares[~on_grid].mean()


def test_the_most_probable_picture_is_that_of_equation_5():
    gravel = skimage.data.gravel()[:36, :36] + np.random.default_rng(0).random((36, 36))
    gravel = 255 * (gravel - gravel.min()) / np.ptp(gravel)
    ours = grow(gravel, 48, model="clg", patch_size=PATCH, neighbors=10, most_probable=True)
    assert_allclose(ours.clip(0, 255), most_probable(gravel, 48, 10).clip(0, 255), atol=0.5)


def test_conditioning_shows_no_grid_while_the_exemplar_can_be_continued():
    gravel = skimage.data.gravel()[:128, :128].astype(float)
    lg, clg, rclg = (
        grid_steps(grow(gravel, 96, model=model, patch_size=24), 12)
        for model in ("lg", "clg", "rclg")
    )
    assert max(clg, rclg) < 1.3
    assert lg > 2
