"""The elements of a source, as the user has corrected them with strokes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from texcore.elements.labels import numbered
from texcore.pixels.axes import NO_AXES
from texcore.runtime.types import Array
from texcore.studio.strokes import Stroke, painted

ADD_JOINT, REMOVE_JOINT = 3, 4  # the values of strokes


def corrected(ids: Array, strokes: Sequence[Stroke]) -> Array:
    """The numbered elements, after joints are drawn and erased. All 0 if no joint is left."""
    if not strokes:
        return ids
    marks = painted(strokes, (len(ids), ids.shape[1]))
    is_joint = marks == ADD_JOINT
    if ids.any():
        is_joint |= (ids == 0) & (marks != REMOVE_JOINT)
    return numbered(~is_joint, NO_AXES, neck=0) if is_joint.any() else np.zeros_like(ids)
