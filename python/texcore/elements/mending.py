"""Replacing the broken pieces of a collage by whole elements."""

from __future__ import annotations

import numpy as np

from texcore.elements.collage import Collage, Pieces
from texcore.elements.courses import course_axis, relaid_courses
from texcore.elements.labels import numbered
from texcore.elements.shapes import Shapes, shortest
from texcore.elements.stock import Stock
from texcore.runtime.types import Array

_LEAST_OFFERED, _LEAST_COVER = 4, 0.12  # whole elements, and their share of the picture
_LEAST_FIT = 0.45
_OVERFLOW_COST = 1.0  # an element that covers its neighbours breaks them in turn
_VARIETY, _USE_COST, _TWIN_COST, _TONE_COST = 0.012, 0.02, 0.15, 0.05  # shares of a perfect fit
_ROUNDS = 2


def can_mend(stock: Stock) -> bool:
    cover = stock.shapes.areas[stock.offered].sum() / stock.ids.size
    return len(stock.offered) >= _LEAST_OFFERED and cover > _LEAST_COVER


def mend(collage: Collage, rng: np.random.Generator) -> None:
    """1. In courses, lay each run of broken pieces anew, from elements whose lengths fill it.
    2. Give each piece that is still broken the whole element of the most similar outline.
    3. Do that again, for what those left uncovered or broke.
    """
    if (axis := course_axis(collage.stock)) is not None:
        pieces = collage.pieces()
        elements, centres, replaced = relaid_courses(collage, pieces, axis, rng)
        collage.paste(elements, centres, _whole_pixels(pieces, replaced))
    for _ in range(_ROUNDS):
        pieces = collage.pieces()
        if not pieces.is_broken.any():
            return
        # Two stones that a cut has fused have a neck between them.
        fragments = Shapes.of(
            numbered(pieces.is_broken[pieces.labels], collage.wraps), collage.wraps
        )
        collage.paste(*_best_fitting(collage, pieces, fragments, rng), _whole_pixels(pieces))


def _whole_pixels(pieces: Pieces, replaced: Array | None = None) -> Array:
    is_kept = ~pieces.is_broken
    is_kept[0 if replaced is None else np.append(replaced, 0)] = False
    return is_kept[pieces.labels]


def _best_fitting(
    collage: Collage, pieces: Pieces, fragments: Shapes, rng: np.random.Generator
) -> tuple[Array, Array]:
    """The elements and where they go, the largest last."""
    stock = collage.stock
    offered = stock.shapes.only(stock.offered)
    order = np.argsort(fragments.areas, kind="stable")
    order = order[fragments.areas[order] > _LEAST_FIT * offered.areas.min()]
    if not len(order):
        return order, np.empty((0, 2))
    fragments = fragments.only(order)
    shared = fragments.shared_with(offered)
    areas = fragments.areas[:, None]
    fits = (shared - _OVERFLOW_COST * (offered.areas - shared)) / areas
    scores = fits + _VARIETY * rng.standard_normal(fits.shape, np.float32) - stock.costs
    own_tones = collage.tones_at(*fragments.centres.T)[:, None]
    scores -= _TONE_COST * stock.clashes(own_tones, stock.offered)
    if not any(stock.wraps):
        scores -= _TWIN_COST * _twins_nearby(collage, pieces, fragments)
    shown = np.bincount(pieces.elements[~pieces.is_broken], minlength=len(stock.anchors))
    fair = max(collage.source.size / stock.ids.size, 1)
    prices = np.zeros(len(stock.offered))
    for _ in range(8):  # an element that is used more than its share grows dearer
        chosen = (scores - prices).argmax(axis=1)
        uses = shown[stock.offered] + np.bincount(chosen, minlength=len(prices))
        prices += (_USE_COST * np.maximum(uses / fair - 1, 0) - prices) / 2
    is_good = fits[np.arange(len(chosen)), chosen] > _LEAST_FIT
    return stock.offered[chosen[is_good]], fragments.centres[is_good]


def _twins_nearby(collage: Collage, pieces: Pieces, fragments: Shapes) -> Array:
    """For each fragment and element, from 1 if a copy of it lies beside that fragment, to 0."""
    stock = collage.stock
    whole = np.flatnonzero(~pieces.is_broken & np.isin(pieces.elements, stock.offered))[:2000]
    nearness = np.zeros((len(fragments.areas), len(stock.offered)), np.float32)
    for piece in whole:
        offsets = shortest(
            fragments.centres - pieces.shapes.centres[piece], collage.source.shape, collage.wraps
        )
        column = nearness[:, np.searchsorted(stock.offered, pieces.elements[piece])]
        np.maximum(
            column,
            1.5 - np.hypot(*offsets.T) / (2 * np.sqrt(pieces.shapes.areas[piece]) + 1),
            out=column,
        )
    return nearness.clip(0, 1)
