"""Synthetic materials that tile."""

import numpy as np
from scipy.ndimage import gaussian_filter

import texcore


def clouds(side, sigma, seed=0):
    field = gaussian_filter(
        np.random.default_rng(seed).normal(size=(side, side)), sigma, mode="wrap"
    )
    return field / field.std()


def joints_at(down, across, courses=10, bricks=4):
    """For positions in tiles."""
    course, within = np.divmod(down * courses, 1)
    return (within < 0.2) | ((across * bricks + course % 2 / 2) % 1 < 0.08)


def wall(side=160):
    """Ten courses of four bricks, with a dark band across them. The joints are above 190."""
    down, across = (np.indices((side, side)) + 0.5) / side
    course = np.int64(down * 10)
    shades = np.random.default_rng(0).uniform(-12, 12, (10, 4))
    tone = (
        100
        + 35 * np.cos(2 * np.pi * down)
        + shades[course, np.int64(across * 4 + course % 2 / 2) % 4]
    )
    joints = joints_at(down, across)
    grey = np.where(joints, 215, tone) + 3 * clouds(side, side / 200)
    color = np.uint8(np.dstack([grey, 0.9 * grey, 0.8 * grey]))
    return texcore.Material({"color": color, "height": np.uint8(200 * ~joints)}, "wall")


def ground(side=128, seed=0):
    grey = 120 + 25 * clouds(side, side / 14, seed) + 12 * clouds(side, 1, seed + 1)
    color = np.uint8(np.dstack([0.6 * grey, grey, 0.3 * grey]).clip(0, 255))
    return texcore.Material(
        {"color": color, "height": np.uint8(128 + 20 * clouds(side, 2, seed + 2))}
    )
