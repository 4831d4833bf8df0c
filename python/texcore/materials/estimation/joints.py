"""Finding joints: a thin connected network that stands out from the rest in some colour."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore.imageops.blurs import wide_blur
from texcore.imageops.regions import connectedness, labelled, steps_from
from texcore.imageops.resampling import shrunk_planes
from texcore.materials.estimation.filters import bordered
from texcore.pixels.axes import Axes
from texcore.runtime.types import Array

_SHARES = 0.15, 0.25, 0.35  # of the area; random blotches only join up at a half
_DOUBTFUL_TO_SURE = 0.1, 0.3  # the lead in connectedness over the opposite colour
_LEAST_JOINT_AREA = 48  # smaller pieces are stains, as are those that are faint throughout


class Joints(NamedTuple):
    likeness: Array  # how far each pixel is towards the joints' colour, in standard deviations
    confidence: float  # from 0 to 1


def find_joints(planes: Array, axes: Axes) -> Joints:
    """The best network in (C, H, W) logarithms of colour."""
    bands = np.stack([wide_blur(p, 0.8, axes) - wide_blur(p, 12, axes) for p in planes])

    def mixed(weights: Array) -> Array:
        return np.asarray(np.einsum("c,chw->hw", weights, bands))

    def rough_score(mix: Array) -> float:
        return connectedness(np.einsum("c,chw->hw", mix, halved), _SHARES[1])

    halved = shrunk_planes(bands, 2 if bands[0].size > 256**2 else 1)
    likely = sorted(_mixes(bands), key=rough_score)[-4:]
    scores = [network_score(mixed(mix)) for mix in likely]
    best = mixed(likely[int(np.argmax(scores))])
    # Stripes and grain connect in the opposite colour too, but the stones between joints do not.
    lead = max(scores) - network_score(-best)
    confidence = float(np.interp(lead, _DOUBTFUL_TO_SURE, (0, 1))) if best.std() > 1e-3 else 0.0
    return Joints(best / (best.std() + 1e-6), confidence)


def inflated(joints: Joints, axes: Axes) -> Array:
    """A height of 0 in the joints, which rises over a rounded edge to 1 between them."""
    margin = 48
    likeness = bordered(joints.likeness, axes, margin)
    inner = (slice(margin, -margin),) * 2
    heights = []
    clearest = np.quantile(joints.likeness, 0.98)
    for share in (0.25, 0.38, 0.52):  # the mean over several outlines has no steps
        labels, count = labelled(likeness > share * clearest)
        is_joint = np.bincount(labels.ravel()) >= _LEAST_JOINT_AREA
        is_joint &= np.bincount(labels[likeness > 0.75 * clearest], minlength=count + 1) > 0
        is_joint[0] = False
        if not is_joint.any():
            continue
        distance = steps_from(is_joint[labels])[inner].astype(np.float32)
        edge_width = float(np.clip(0.4 * distance.mean(), 1, 4))
        heights.append(1 - np.exp(-distance / edge_width))
    if not heights:
        return np.ones_like(joints.likeness)
    return wide_blur(np.mean(heights, axis=0), 0.7, axes)


def _mixes(bands: Array) -> Array:
    """Weights of the channels, in directions spread evenly over the colours that occur."""
    if len(bands) == 1:
        return np.array([[-1], [1]], np.float32)
    samples = bands.reshape(3, -1)[:, ::7]
    variances, vectors = np.linalg.eigh(np.einsum("cn,dn->cd", samples, samples) / samples.shape[1])
    whitening = vectors / np.sqrt(variances + 0.01 * variances[-1] + 1e-8)
    steps = np.array([step for step in np.ndindex(3, 3, 3) if step != (1, 1, 1)]) - 1
    return (steps @ whitening.T).astype(np.float32)


def network_score(plane: Array) -> float:
    """Near 1 if the highest values form one piece, and near 0 if they form many."""
    return float(np.mean([connectedness(plane, share) for share in _SHARES]))
