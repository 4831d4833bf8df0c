"""Unsupervised texture segmentation, after section 3 of Zalesny, Ferrari, Caenen and Van Gool."""

from __future__ import annotations

import warnings
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from texcore._kernels import blas
from texcore.options.composite import Segmenting
from texcore.pixels.arrays import as_image, size_text
from texcore.pixels.labels import best_at_full_size, largest_first, one_hot, without_small
from texcore.pixels.masks import as_mask
from texcore.pixels.normalization import Normalization
from texcore.runtime.errors import InputError
from texcore.runtime.memory import require_memory
from texcore.runtime.run import Progress, Run, Seed
from texcore.runtime.types import Array, Shape
from texcore.segmentation.bins import averaged, disc
from texcore.segmentation.constituents import constituent_labels
from texcore.segmentation.description import Description, Scale, pooled
from texcore.segmentation.partition import clique_partition
from texcore.segmentation.refinement import refine

SCALES = {
    "paper": Scale(side=256, cells=128, radius=4, step=4, wavelengths=(2.5, 4, 7)),
    "tuned": Scale(side=512, cells=128, radius=4, step=4, wavelengths=(2.5, 4, 7, 12)),
}
PAPER_THRESHOLD = 0.15
_LEAST_SHARE = 0.02  # smaller components form along borders
# The derived threshold is a quantile of the similarities between vertices _NEARBY steps apart.
# The first quantile is for a whole image, and the second for splitting a region.
_QUANTILES, _NEARBY = (0.3, 0.5), 3
_FEW_VERTICES, _LEAST_FOR_FEW = 256, 0.3
_MOST_FRAGMENTS = 32
_LEAST_SHARPNESS = 0.65  # borders that are more gradual may cut through a mixture of constituents
_SMALL_AREA = 128 * 128  # such an image holds too few discs to place borders well
_MOST_PLAIN_VARIANCE = 0.2
_MOST_TRIES, _THRESHOLD_STEP = 8, 0.25  # for more regions: a share of the way to 1
_STEPS = 4


def segment(
    image: ArrayLike,
    *,
    regions: int | None = None,
    threshold: float | None = None,
    within: ArrayLike | None = None,
    radius: float | None = None,
    soft_bins: bool = True,
    shifts: bool = True,
    preset: str = "tuned",
    rng: Seed = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Array:
    """Divide an image into regions of one texture each.

    Parameters
    ----------
    image : array_like, shape (H, W) or (H, W, C)
    regions : int, optional
        The number of regions, up to 32, or with `within` the number of parts. By default it is
        found from the image. It replaces `threshold`. A warning says if so many cannot be told
        apart.
    threshold : float, optional
        From 0 to 1: the similarity at which two pixels attract. Raising it gives more regions.
        The tuned preset derives it from the image, and the paper preset has 0.15. If you give
        it, the result is always broad regions, never interleaved constituents.
    within : array_like, optional
        A mask of one region, such as ``labels == 2``, to split further (section 4.2). Everything
        outside it is then label 0, and its parts are 1 and up.
    radius : float, optional
        The radius of the disc over which each histogram is taken, in pixels of the image. By
        default it is 8, as in section 3.1, once a large image has been reduced.
    soft_bins : bool
        Share each pixel among nearby bins (eq. 3). False gives it to the nearest one (Figure 4).
    shifts : bool
        Let each disc move to where it matches best. False compares them where they lie (Figure 6).
    preset : {"tuned", "paper"}
        The tuned one also learns what tells the regions apart, and redraws their boundaries.
        Where it finds no clear border, it separates interleaved constituents, such as moss and
        rock.
    rng, threads, progress
        As for `quilt`.

    Returns
    -------
    (H, W) int32 ndarray
        Labels from 0, the largest region first. A region need not be connected.

    References
    ----------
    A. Zalesny, V. Ferrari, G. Caenen and L. Van Gool, "Composite Texture Synthesis", International
    Journal of Computer Vision 62, 2005.

    Examples
    --------
    >>> import texcore, skimage.data
    >>> halves = np.hstack([skimage.data.brick()[:, :256], skimage.data.grass()[:, :256]])
    >>> labels = texcore.segment(halves, rng=1)
    >>> bool(labels[256, 100] != labels[256, 400])
    True
    """
    run = Run(preset, rng, threads, progress)
    image = as_image(image, "image")
    shape = image.shape[0], image.shape[1]
    if regions is not None:
        regions = Segmenting.regions.checked(regions)
        if threshold is not None:
            raise InputError("regions replaces the threshold: give only one of them")
    if threshold is not None:
        threshold = Segmenting.threshold.checked(threshold)
    if radius is not None:
        radius = Segmenting.radius.checked(radius, high=max(*shape, 8))
    softness, shifts = (
        float(Segmenting.soft_bins.checked(soft_bins)),
        Segmenting.shifts.checked(shifts),
    )
    region = None if within is None else as_mask(within, shape, "within", "the image")
    if region is not None and not region.any():
        raise InputError("within marks no pixel: white or True is the region to split")
    need = 40 * shape[0] * shape[1] + 12 * image.size
    require_memory(need, f"segmenting an image {size_text(shape)}", "shrink it")

    with run.working(_STEPS), blas.one_thread():
        planes = Normalization.of([image]).planes(image)
        scale = replace(SCALES[preset], softness=softness, shifts=shifts)
        description = Description.of(planes, scale, run)
        if radius is not None:
            scale = replace(scale, radius=max(radius / description.cell, 1))
            description = replace(description, scale=scale)
        inside = _cells_inside(region, description)
        roots = description.roots(description.scale.radius)
        vertices = description.vertices(inside)
        similarities = description.similarities(roots, vertices, run.threads)
        run.advance()
        derived = threshold is None and run.tuned
        if derived:
            threshold = _derived_threshold(similarities, vertices, _QUANTILES[region is not None])
        threshold = PAPER_THRESHOLD if threshold is None else threshold
        graph = _Graph(description, inside, roots, vertices, similarities)
        rough = graph.labels(graph.parts(threshold, run))
        if derived:
            labels = _regions_or_constituents(planes, description, rough, region, run.rng, regions)
        else:
            scores = (
                refine(description, rough, inside, False).scores if run.tuned else one_hot(rough)
            )
            labels = best_at_full_size(scores, description.cell, shape)
        if regions is not None and _count(labels, region) != regions:
            labels = _so_many_regions(graph, threshold, regions, shape, region, run)
        if region is None:
            return largest_first(labels)
        labels[region] = largest_first(labels[region]) + (not region.all())
        return np.where(region, labels, 0)


class _Graph(NamedTuple):
    description: Description
    inside: Array
    roots: Array
    vertices: Array
    similarities: Array

    def parts(self, threshold: float, run: Run) -> Array:
        """Each vertex's part, or -1 if that is very small."""
        method, steps = ("search", 0) if run.tuned else ("merge", None)
        weights = self.similarities - threshold
        parts = clique_partition(weights, method=method, steps=steps, rng=0, threads=run.threads)
        return _main_parts(parts, _LEAST_SHARE / 3 if run.tuned else _LEAST_SHARE, run.rng)

    def labels(self, parts: Array) -> Array:
        return _like_nearby_vertices(self.roots, self.vertices, parts)


def _so_many_regions(
    graph: _Graph, threshold: float, wanted: int, shape: Shape, region: Array | None, run: Run
) -> Array:
    """Raise the threshold until there are enough parts, and join the most alike of them."""
    description, best = graph.description, np.zeros(shape, np.int32)
    for _ in range(_MOST_TRIES):
        parts = graph.parts(threshold, run)
        if run.tuned:
            scores = refine(description, graph.labels(parts), graph.inside, True, wanted).scores
        else:
            scores = one_hot(graph.labels(_joined(parts, graph.similarities, wanted)))
        labels = best_at_full_size(scores, description.cell, shape)
        if _count(best, region) < _count(labels, region) <= wanted:
            best = labels
        if _count(best, region) == wanted:
            return best
        threshold += _THRESHOLD_STEP * (1 - threshold)
    message = f"regions is {wanted}, but only {_count(best, region)} could be told apart"
    warnings.warn(message, stacklevel=3)
    return best


def _joined(parts: Array, similarities: Array, wanted: int) -> Array:
    """Average linkage: join the two most similar parts until `wanted` are left."""
    while parts.max() >= wanted:
        members = one_hot(parts)
        members /= members.sum(axis=1, keepdims=True)
        means = members @ similarities @ members.T
        np.fill_diagonal(means, -np.inf)
        kept, gone = divmod(int(means.argmax()), len(means))
        parts = without_small(np.where(parts == gone, kept, parts), 0)
    return parts


def _count(labels: Array, region: Array | None) -> int:
    return int(np.count_nonzero(np.bincount(labels.ravel() if region is None else labels[region])))


def _regions_or_constituents(
    planes: Array,
    description: Description,
    rough: Array,
    region: Array | None,
    rng: np.random.Generator,
    most_constituents: int | None,
) -> Array:
    """Refine the rough labels. If no clear border is left, look for interleaved constituents."""
    inside = _cells_inside(region, description)
    scores, sharpness = refine(description, rough, inside, merges=True)
    gradual = sharpness < _LEAST_SHARPNESS
    if gradual or planes[0].size <= _SMALL_AREA:
        labels = constituent_labels(planes, region, rng, most_constituents)
        if labels.any() and (gradual or _are_plain(planes, labels, region)):
            return labels
    if region is not None:  # the caller asks for parts, however alike
        scores = refine(description, rough, inside, merges=False).scores
    return best_at_full_size(scores, description.cell, (planes.shape[1], planes.shape[2]))


def _are_plain(planes: Array, labels: Array, region: Array | None) -> bool:
    """Whether one flat colour for each label leaves little of the region's variance."""
    chosen = np.ones(labels.shape, bool) if region is None else region
    colours, labels = planes[:, chosen], labels[chosen]
    left = sum(
        colours[:, labels == k].var(axis=1).sum() * np.mean(labels == k) for k in np.unique(labels)
    )
    return bool(left < _MOST_PLAIN_VARIANCE * colours.var(axis=1).sum())


def _cells_inside(region: Array | None, description: Description) -> Array:
    if region is None:
        return np.ones(description.shape, bool)
    shares = pooled(region[..., None].astype(np.float32), description.cell)[..., 0]
    inside = shares >= shares.max() / 2
    # Histograms near the region's edge see the outside, and would make a part of their own.
    core = averaged(shares[..., None], disc(1.5 * description.scale.radius)[0])[..., 0] > 0.98
    return core if core.sum() >= inside.sum() / 3 else inside


def _derived_threshold(similarities: Array, vertices: Array, quantile: float) -> float:
    """Choose a threshold from how much the image's textures vary within themselves.

    Vertices whose discs just miss each other mostly share a texture, so they show that variation.
    """
    down, across = (np.abs(np.subtract.outer(line, line)) for line in vertices.T)
    apart = down + across
    step = apart[apart > 0].min(initial=np.iinfo(np.int32).max // _NEARBY)
    in_line = (down == 0) | (across == 0)
    nearby = similarities[in_line & (apart == _NEARBY * step)]
    # On a small grid many of those pairs straddle a border, which would join everything.
    least = _LEAST_FOR_FEW if len(vertices) < _FEW_VERTICES else 0
    # Nearly equal histograms are one texture, however even the image is.
    return float(np.clip(np.quantile(nearby, quantile) if len(nearby) else 0, least, 0.9))


def _main_parts(parts: Array, share: float, rng: np.random.Generator) -> Array:
    """Renumber the parts from 0, and give the vertices of small parts the label -1."""
    sizes = np.bincount(parts)
    if sizes[sizes >= max(share * len(parts), 2)].sum() >= len(parts) / 4:
        return without_small(parts, share)
    # A high threshold leaves only fragments. Random ties spread the chosen over the image.
    chosen = np.argsort(rng.random(len(sizes)) - sizes)[:_MOST_FRAGMENTS]
    return without_small(np.where(np.isin(parts, chosen), parts, -1), 0)


def _like_nearby_vertices(roots: Array, vertices: Array, parts: Array) -> Array:
    """Give each cell the part of the most similar of its four nearest labelled vertices."""
    from scipy.spatial import KDTree

    vertices, parts = vertices[parts >= 0], parts[parts >= 0]
    cells = np.indices(roots.shape[:2]).transpose(1, 2, 0)
    nearest = KDTree(vertices).query(cells, range(1, min(4, len(vertices)) + 1))[1]
    models = roots[vertices[:, 0], vertices[:, 1]]
    best = np.einsum("hwk,hwnk->hwn", roots, models[nearest]).argmax(axis=2)
    return parts[np.take_along_axis(nearest, best[..., None], axis=2)[..., 0]]
