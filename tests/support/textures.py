"""Seeded synthetic textures, and the table of methods that the shared tests run."""

import sys
from functools import partial
from itertools import product

import numpy as np

from texcore.methods import registry

ZSTD = () if sys.platform == "win32" else ("zstd",)  # Pillow for Windows cannot write it
# Options that make a slow method quick, by its name in the registry.
QUICK = {
    "variational": {"atoms": 8, "iterations": 2},
    "composite": {"rounds": 1, "sweeps": 4, "clique_length": 4},
}
_PRESETS = {"paper": {"preset": "paper"}, "tuned": {"preset": "tuned"}}
# The cases to run of a method. One that is not named here runs with each preset.
_CASES = {
    "quilt": _PRESETS | {"tileable": {"tileable": True}},
    "gaussian": _PRESETS | {"tileable": {"model": "rclg", "tileable": True}},
    "composite": {"gibbs": {}},
    "composite-quilt": {"": {}},
}


def method_cases():
    """name -> function of (exemplar, shape, **options), for every method that grows a texture."""
    return {
        f"{name}-{case}".rstrip("-"): partial(
            method.load(), **method.options, **QUICK.get(name, {}), **options
        )
        for name, method in registry.growing().items()
        for case, options in _CASES.get(name, _PRESETS).items()
    }


METHODS = method_cases()
# Those whose results have `source` and `apply`.
COPYING = ("quilt-paper", "quilt-tuned")
# Those that take `patch_size` and `overlap`.
OVERLAPPING = tuple(name for name in METHODS if name.startswith(("quilt", "gaussian")))
# For the tests of machinery that a method's presets share.
ONE_OF_EACH = tuple(name for name in METHODS if not name.endswith(("-paper", "-tileable")))
# These take only milliseconds, so they run the cases that would be slow on every method.
QUICKEST = tuple(name for name in METHODS if name.endswith("-paper"))


def with_methods(cases, on_all, methods=METHODS):
    """Pairs of a method's name and a case: `on_all` for `methods`, and `cases` for the quickest."""
    pairs = [*product(methods, on_all), *product(QUICKEST, cases)]
    return [pair for index, pair in enumerate(pairs) if pair not in pairs[:index]]


def noise(shape=(32, 40, 3), seed=0):
    """8-bit white noise, in which no two patches are alike."""
    return np.random.default_rng(seed).integers(256, size=shape, dtype=np.uint8)


def blobs(shape=(32, 40, 3), seed=0):
    """8-bit smoothed noise from 0 to 255, in which many patches match nearly as well."""
    field = np.random.default_rng(seed).random(shape)
    for axis in (0, 1) * 3:
        field = np.roll(field, -1, axis) + field + np.roll(field, 1, axis)
    return np.rint(255 * (field - field.min()) / np.ptp(field)).astype(np.uint8)


def checkerboard(shape=(32, 40), square=4):
    rows, cols = np.indices(shape) // square
    return ((rows + cols) % 2 * 255).astype(np.uint8)


def stripes(shape=(32, 40), width=2):
    return (np.indices(shape)[1] // width % 2 * 255).astype(np.uint8)


def brick_wall(shape, brick=(24, 56), seed=0):
    """Grey bricks of varied tone in running bond, with mortar above 150."""
    rng, (rows, cols) = np.random.default_rng(seed), np.indices(shape)
    course, down = np.divmod(rows, brick[0])
    number, across = np.divmod(cols + course % 2 * brick[1] // 2, brick[1])
    tones = rng.uniform(60, 110, (course.max() + 1, number.max() + 1))[course, number]
    is_mortar = np.minimum(down, across) < brick[0] // 6
    return (np.where(is_mortar, 200, tones) + rng.integers(-8, 9, shape)).astype(np.uint8)


def named_by(source, exemplar):
    """The pixels of one exemplar that a source map names."""
    assert not source[..., 0].any()
    assert source.min() >= 0  # a negative index would wrap round unnoticed
    return exemplar[source[..., 1], source[..., 2]]


def box_mask(shape, rows, cols):
    mask = np.zeros(shape[:2], bool)
    mask[slice(*rows), slice(*cols)] = True
    return mask


def sample_run(name, threads=2, **options):
    """One fixed run of a method, here so that a spawned worker can import it."""
    return METHODS[name](blobs(), (90, 110), rng=5, threads=threads, **options).image
