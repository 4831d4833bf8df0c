"""The maps that a set lacks, made from those that it has."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from texcore.imageops.edges import Edge, edges_of
from texcore.imageops.relief import integrated
from texcore.imageops.resampling import resized
from texcore.materials.cutouts import visible_colour
from texcore.materials.estimation.estimate import copy_shape_for, estimate
from texcore.materials.estimation.filters import bordered, slopes
from texcore.materials.estimation.shading import normals_of, occlusion_of
from texcore.materials.maps import height_levels, is_plain
from texcore.materials.record import DEFAULT_DEPTH, Dimensions
from texcore.options.materials import Controls
from texcore.pixels.arrays import cast_like, size_text
from texcore.pixels.axes import Axes
from texcore.pixels.conversion import white_of
from texcore.runtime.memory import require_memory
from texcore.runtime.types import Array, Shape

RELIEF_ROLES = "normal", "height", "occlusion"
_LEAST_UP = 0.2  # a steeper normal is noise
_BYTES_A_PIXEL = 60  # of the Poisson solve, for a surface that wraps


class Surface(NamedTuple):
    maps: Mapping[str, Array]
    dimensions: Dimensions
    axes: Axes | None = None  # along which it repeats; None leaves that to the pixels
    coverage: tuple[float, float] = (1, 1)  # how many times its source it holds, down and across

    def wraps(self, role: str) -> Axes:
        if self.axes is not None:
            return self.axes
        # One map alone may seem open where a joint runs along its edge.
        telling = {role} if is_plain(self.maps["color"]) else {role, "color"}
        found = [edges_of(self.maps[each]).at_least(Edge.ALIGNED) for each in telling]
        return Axes(*map(any, zip(*found, strict=True)))

    def steps(self, shape: tuple[int, ...]) -> tuple[float, float]:
        """How many pixels of a map of this shape make one width of the tile, down and across."""
        return shape[0] * self.dimensions.aspect_of(self.maps["color"].shape), shape[1]

    def copy_shape(self, role: str) -> Shape:
        rows, cols = self.maps[role].shape[:2]
        source = max(round(rows / self.coverage[0]), 1), max(round(cols / self.coverage[1]), 1)
        return copy_shape_for(source, self.coverage, (rows, cols))


class Made(NamedTuple):
    maps: dict[str, Array]
    sources: dict[str, str]  # for each map, a few words such as "made from the height"
    depth: float | None  # the material's, with these maps


def missing_maps(surface: Surface, threads: int) -> Made:
    """Every map that `Material.completed` adds, with a warning for any that came out flat."""
    if {"height", "normal"} & surface.maps.keys():
        made = derived(surface, RELIEF_ROLES, threads)
    else:
        made = _estimated(surface, threads)
    if flat := [role for role, image in made.maps.items() if is_flat(image)]:
        warnings.warn(
            f"the material shows no relief, so these maps came out flat: {', '.join(flat)}",
            stacklevel=3,
        )
    return made


def derived(surface: Surface, roles: Collection[str], threads: int) -> Made:
    """Those of the `roles` that are missing and that follow from the height or the normals."""
    given, (_, width, depth) = surface.maps, surface.dimensions
    wanted = [role for role in RELIEF_ROLES if role in roles and role not in given]
    if not wanted or not {"height", "normal"} & given.keys():
        return Made({}, {}, depth)
    # A flat height beside true normals only holds a place.
    has_height = "height" in given and ("normal" not in given or not is_flat(given["height"]))
    source = "height" if has_height else "normal"
    wraps, shape = surface.wraps(source), given[source].shape
    need = _BYTES_A_PIXEL * shape[0] * shape[1] * 2 ** wraps.count(False)
    require_memory(need, f"completing a material of {size_text(shape)}", "ask for a smaller one")

    note = "made from the height" if has_height else "made from the normals"
    if has_height:
        levels = height_levels(given["height"])
        relief = _relief_of(surface, levels, wraps)
    else:
        levels, relief = _height_from_normals(surface, wraps)
    if depth is not None and (has_height or "height" in wanted):
        relief = surface.dimensions.relief
    maps, sources = {}, dict.fromkeys(wanted, note)
    if "normal" in wanted:
        steps = [step * relief / 65535 for step in surface.steps(shape)]
        maps["normal"] = normals_of(levels, steps, wraps, threads)
        if depth is None:
            sources["normal"] += f", with the depth taken as {relief:.1%} of the width"
    if "height" in wanted:
        maps["height"] = levels
    if "occlusion" in wanted:
        small = resized(levels[None], surface.copy_shape(source), wraps, threads)[0]
        seen = occlusion_of(small * np.float32(relief * small.shape[1] / 65535), wraps)
        maps["occlusion"] = cast_like(255 * resized(seen[None], shape[:2], wraps, threads)[0], "u1")
    if depth is None and relief and {"height", "normal"} & maps.keys():
        depth = relief * (width or 1)
    return Made(maps, sources, depth)


def _estimated(surface: Surface, threads: int) -> Made:
    aspect, width, depth = surface.dimensions
    found = estimate(
        visible_colour(surface.maps),
        Controls({"width": width, "depth": depth}),
        axes=surface.wraps("color"),
        threads=threads,
        copy_shape=surface.copy_shape("color"),
        aspect=aspect,
    )
    maps = {role: image for role, image in found.maps.items() if role not in surface.maps}
    depth = found.relief * (width or 1) if depth is None else depth
    return Made(maps, dict.fromkeys(maps, "estimated from the colour"), depth)


def _height_from_normals(surface: Surface, wraps: Axes) -> tuple[Array, float]:
    """16-bit levels, and their span from black to white over the tile's width."""
    normal = surface.maps["normal"]
    if is_flat(normal):
        return np.full(normal.shape[:2], 32768, np.uint16), 0.0
    vectors = _vectors(normal)
    for axis, component in enumerate((vectors[1], vectors[0])):
        if not wraps[axis]:  # or a bias of half a level would tilt the whole surface
            component -= component.mean()
    down, across = surface.steps(normal.shape)
    vectors[1] *= across / down
    height = integrated(vectors, wraps)
    height -= height.min()
    span = float(height.max())
    return cast_like(height * (65535 / (span or 1)), np.uint16), span / across


def _relief_of(surface: Surface, levels: Array, wraps: Axes) -> float:
    """The depth over the width, for a set that does not state it: as steep as any normals are."""
    normal = surface.maps.get("normal")
    if normal is None or is_flat(normal):
        return DEFAULT_DEPTH / surface.coverage[1]
    shape = surface.copy_shape("height")
    small = resized(levels[None], shape, wraps)[0] / 65535
    rises = slopes(bordered(small, wraps))
    own = sum(rise.std() * step for rise, step in zip(rises, surface.steps(shape), strict=True))
    x, y, z = resized(_vectors(normal), shape, wraps)
    up = np.maximum(z, _LEAST_UP)
    return float(((x / up).std() + (y / up).std()) / own) if own else 0.0


def _vectors(normal: Array) -> Array:
    planes = np.moveaxis(normal, 2, 0).astype(np.float32, order="C")
    return planes * np.float32(2 / white_of(normal)) - 1


def is_flat(image: Array) -> bool:
    """Whether it varies by no more than rounding. Floats may be lengths, and so very small."""
    planes = np.moveaxis(np.atleast_3d(image), 2, 0)
    rounding = 0 if image.dtype.kind == "f" else 1
    return all(float(plane.max()) - float(plane.min()) <= rounding for plane in planes)
