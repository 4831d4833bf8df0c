"""Generated walls that tile, with the true number of the element at each pixel."""

import numpy as np
from scipy import ndimage

from surfaces import clouds


def bricks(side=192, courses=8, seed=0):
    """Courses of four bricks of uneven lengths, with joints of 4 pixels that are numbered 0."""
    rng, ids = np.random.default_rng(seed), np.zeros((side, side), np.int32)
    for course, rows in enumerate(np.split(ids, courses)):
        starts = (np.arange(4) + np.append(0, rng.uniform(-0.2, 0.2, 3))) * side / 4
        row = 4 * course + np.searchsorted(starts, np.arange(side), "right")
        row[row != np.roll(row, 4)] = 0
        rows[4:] = np.roll(row, rng.integers(side))
    return np.roll(ids, 9, axis=0)


def stones(side=192, across=6, seed=0):
    """Crazy paving: the cells round a shaken grid of points."""
    grid = np.indices((across, across)).reshape(2, -1).T
    points = (grid + np.random.default_rng(seed).uniform(0.1, 0.9, grid.shape)) * side / across
    offsets = np.moveaxis(np.indices((side, side)), 0, 2)[:, :, None] - points
    ids = 1 + np.square((offsets + side / 2) % side - side / 2).sum(axis=3).argmin(axis=2)
    is_inside = ndimage.minimum_filter(ids, 4, mode="wrap") == ndimage.maximum_filter(
        ids, 4, mode="wrap"
    )
    return np.int32(ids * is_inside)


def slabs(side=192, across=4):
    """Squares, numbered row by row."""
    line, within = np.divmod((np.arange(side) + 9) % side, side // across)
    return np.int32((1 + across * line[:, None] + line) * np.outer(within >= 4, within >= 4))


def painted(ids, tones=None, mortar=60, seed=0):
    """A colour map in which each element has a tone of its own, under some grain."""
    if tones is None:
        tones = np.random.default_rng(seed).uniform(130, 180, ids.max())
    grey = ndimage.gaussian_filter(np.append(float(mortar), tones)[ids], 0.6, mode="wrap")
    grey += 4 * clouds(len(ids), 0.7, seed) + 3 * clouds(len(ids), 4, seed + 1)
    return np.uint8(np.dstack([grey, 0.8 * grey, 0.65 * grey]).clip(0, 255))


def raised(ids):
    """A height map, with rounded edges."""
    body = ndimage.gaussian_filter(1.0 * (ids > 0), 1, mode="wrap")
    return np.uint8(40 + 170 * body + 3 * clouds(len(ids), 1.5))


def found_share(found, ids):
    """The share of the true elements that have one found element nearly to themselves."""
    shared = np.zeros((ids.max() + 1, found.max() + 2))
    np.add.at(shared, (ids, found), 1)
    unions = shared.sum(axis=1, keepdims=True) + shared.sum(axis=0) - shared
    return np.mean((shared / unions)[1:, 1:].max(axis=1) > 0.7)


def broken_share(shown, ids, area_scale=1):
    """Of the pieces between the joints of `shown`, by area, those that are not one whole element.

    `shown` is `ids`, copied as the picture was. Pieces that touch its edges are left out.
    """
    areas, (pieces, _) = area_scale * np.bincount(ids.ravel()), ndimage.label(shown > 0)
    at_edges = np.concatenate([pieces[0], pieces[-1], pieces[:, 0], pieces[:, -1]])
    broken = total = 0
    for number, box in enumerate(ndimage.find_objects(pieces), 1):
        if number not in at_edges:
            counts = np.bincount(shown[box][pieces[box] == number])
            most, area, own = counts.max(), counts.sum(), areas[counts.argmax()]
            total += area
            if most < 0.9 * area or abs(most - own) > 0.1 * own:
                broken += area
    return broken / total
