"""Fits the weights of the estimated maps to scanned materials, and writes them into the package.

It maximises the mean correlation with the scans' slopes and roughness, over each scan's colour map
and two simulated photos of it. Each correlation follows from a few sums, which are taken once.
"""

from __future__ import annotations

import json
import sys
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from threadpoolctl import threadpool_limits

from harness import Arguments, Image, Unavailable
from scans import Scan, add_scans, photos_of, scans_in, unit_normals
from texcore.materials.estimation.cues import FILE, Terms, Weights, cues_of
from texcore.pixels.axes import Axes

SHRINKAGE = 3e-3  # of the squared weights: chosen by cross-validation on the training scans


class Sample(NamedTuple):
    """For each axis, the planes' covariances with each other and with the standardised truth."""

    names: tuple[list[str], list[str]]
    among: Image
    with_truth: Image
    evidence: dict[str, float]
    gain: float  # the root of the contrast, over the spread of the truth


def sample(terms: Terms, planes: Image, truths: Image, evidence: dict, contrast: float) -> Sample:
    """`planes` are (axis, term, H, W), and `truths` are (axis, H, W)."""
    both = np.concatenate([planes, truths[:, None]], axis=1)
    moments = np.array([np.cov(each.reshape(len(each), -1), dtype=np.float32) for each in both])
    spreads = np.sqrt(moments[:, -1, -1:]) + 1e-6
    names, gain = (list(terms.fixed), list(terms.signed)), np.sqrt(contrast) / spreads.mean()
    return Sample(names, moments[:, :-1, :-1], moments[:, -1, :-1] / spreads, evidence, gain)


def samples_of(scan: Scan) -> list[tuple[str, Sample]]:
    found, normals = [], unit_normals(scan)
    for photo in photos_of(scan).values():
        cues = cues_of(np.moveaxis(photo, 2, 0).astype("f4", order="C") / 255, Axes.of(True))
        height, rough = (np.array([*t.fixed.values(), *t.signed.values()]) for t in cues[:2])
        down, across = np.gradient(height, axis=(1, 2))
        slopes, truths = np.array([-across, down]), np.moveaxis(normals[..., :2], 2, 0)
        found.append(("height", sample(cues.height, slopes, truths, *cues[2:4])))
        if "roughness" in scan.maps:
            truth = scan.maps["roughness"][None]
            found.append(("roughness", sample(cues.roughness, rough[None], truth, *cues[2:4])))
    return found


def fit(samples: list[Sample], first_sign: float) -> tuple[Weights, float]:
    """The weights, scaled so that a typical map varies as much as its scan, and their score."""
    fixed, signed = samples[0].names
    among, with_truth = (np.array([each[n] for each in samples], float) for n in (1, 2))
    evidence = np.array([list(each.evidence.values()) for each in samples])
    spreads = np.where(evidence.std(axis=0) > 0, evidence.std(axis=0), 1)
    evidence, count = evidence / spreads, len(fixed) + len(signed)
    is_signed = np.arange(count) >= len(fixed)

    def outcome(values: Image) -> tuple[Image, Image, Image]:
        """The correlations, their gradient with respect to the values, and the maps' spreads."""
        signs = np.tanh(evidence @ values[count:])[:, None]
        gates = np.where(is_signed, signs, 1)
        mixes = gates * values[:count]
        products = np.einsum("nakl,nl->nak", among, mixes)
        sizes = np.sqrt(np.einsum("nak,nk->na", products, mixes) + 1e-3)[..., None]
        scores = np.einsum("nak,nk->na", with_truth, mixes)[..., None] / sizes
        by_mix = ((with_truth - scores * products / sizes) / sizes).mean(axis=1)
        by_sign = (by_mix @ (values[:count] * is_signed)) * (1 - signs[:, 0] ** 2)
        gradient = np.append((by_mix * gates).sum(axis=0), by_sign @ evidence) / len(samples)
        return scores, gradient, sizes.mean(axis=(1, 2))

    def loss(values: Image) -> tuple[float, Image]:
        scores, gradient, _ = outcome(values)
        return SHRINKAGE * values @ values - scores.mean(), 2 * SHRINKAGE * values - gradient

    start = np.append(0.2 * first_sign * is_signed, np.eye(len(spreads))[0] / 2)
    values = minimize(loss, start, jac=True, method="L-BFGS-B").x
    scores, _, sizes = outcome(values)
    planes = values[:count] / np.median(sizes * [each.gain for each in samples])
    groups = planes[~is_signed], planes[is_signed], values[count:] / spreads
    names = fixed, signed, samples[0].evidence
    rounded = (
        dict(zip(n, g.round(4).tolist(), strict=True)) for n, g in zip(names, groups, strict=True)
    )
    return Weights(*rounded), float(scores.mean())


def main() -> int:
    parser = Arguments(__doc__, rounds=None)
    add_scans(parser, "train")
    args = parser.parse_args()
    try:
        scans = [scan for scan in scans_in(args.scans, args.split) if "normal" in scan.maps]
    except Unavailable as reason:
        parser.error(str(reason))
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as pool:
        samples = [pair for found in pool.map(samples_of, scans) for pair in found]
    roles = {}
    for role, first_sign in ("height", 1), ("roughness", -1):
        found, score = fit([each for name, each in samples if name == role], first_sign)
        print(f"{role}: a mean correlation of {score:.3f} on {len(scans)} scans")
        roles[role] = found._asdict()
    roles["roughness"] = _with_unit_sum(roles["roughness"])
    FILE.write_text(json.dumps(roles, indent=2) + "\n")
    return 0


def _with_unit_sum(found: dict[str, dict[str, float]]) -> dict[str, dict[str, float]]:
    """The artist sets the range of the roughness, so only its weights' proportions matter."""
    total = sum(abs(weight) for group in ("fixed", "signed") for weight in found[group].values())
    return found | {
        group: {name: round(weight / total, 4) for name, weight in found[group].items()}
        for group in ("fixed", "signed")
    }


if __name__ == "__main__":
    sys.exit(main())
