"""Renders a photo, or any map that lies as it does, straightened and rearranged at full size."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from texcore._kernels import imageops
from texcore.imageops.resampling import Encoding, Field, resampled
from texcore.patches.patch_result import PatchResult, RenderOptions
from texcore.patches.rendering import Renderer
from texcore.patches.source_map import SourceMap
from texcore.photos.estimation.warp import InFlatImage, Warp
from texcore.pixels.axes import NO_AXES
from texcore.pixels.missing import without_missing
from texcore.pixels.normals import zero_of
from texcore.pixels.storage import Stored
from texcore.runtime.types import Array, Shape

_GRAIN_REACH = 0.05  # of the tile
_GREEN = {"opengl": 1, "directx": -1}


@dataclass(frozen=True, eq=False)
class Flattening:
    """From a photo to the flat image of its surface, at full size and at the size of the search."""

    warp: Warp[InFlatImage]
    photo_shape: Shape
    shape: Shape
    cell: Array  # the height and width of a pixel of the small copy, in pixels of the image
    wraps: bool  # whether the photo is a seamless scan, which goes on beyond its edges
    small_shape: Shape

    def of_cells(self) -> Flattening:
        """To the small copy, as if that were the full size."""
        warp = self.warp.into(InFlatImage, self.cell)
        return replace(self, warp=warp, shape=self.small_shape, cell=np.ones(2))

    def small(
        self, stored: Stored, threads: int, tones: Field | None = None, normal: str | None = None
    ) -> Array:
        """As floats, with white at 1."""
        scaled = None if tones is None else lambda at: tones(at * self.cell)
        small = self.of_cells().full(stored, threads, scaled, normal, dtype=np.float32)
        return small / np.float32(stored.white)

    def full(
        self,
        stored: Stored,
        threads: int,
        tones: Field | None,
        normal: str | None,
        nearest: bool = False,
        dtype: DTypeLike | None = None,
    ) -> Array:
        scale = np.divide(stored.values.shape[:2], self.photo_shape)
        return resampled(
            stored.values,
            lambda at: self.warp(at) * scale,
            self.shape,
            dtype=dtype or stored.values.dtype,
            encoding=encoding_of(stored, normal, nearest, is_toned=tones is not None),
            tones=tones,
            green=_GREEN.get(normal or "", 0),
            nearest=nearest,
            wraps=self.wraps,
            threads=threads,
        )


def encoding_of(stored: Stored, normal: str | None, exact: bool, is_toned: bool) -> Encoding:
    """A map stays within its own range. Evening a photo's light may take it to black or white."""
    values = stored.values
    if values.dtype.kind == "u" and is_toned:
        return Encoding(0, stored.white)
    low, high = values.min(), values.max()
    if is_toned and low >= 0 and high <= stored.white:
        return Encoding(0, stored.white)
    if normal is None:
        return Encoding(float(low), float(high))
    zero = zero_of(values)
    extent = zero or max(float(high), 1)
    return Encoding(
        min(float(low), zero - extent),
        max(float(high), zero + extent),
        zero,
        0 if exact else extent,
    )


class OwnTones(NamedTuple):
    """What is done to the photo itself, and not to its other maps."""

    evening: Field | None
    small: Array  # its working copy, evened
    added: Array | None  # over the small tile


@dataclass(frozen=True, eq=False)
class PhotoResult:
    flattening: Flattening
    arrangement: PatchResult  # of the small copy
    shifts: Array  # for each of its pixels, from the output to the flat image, at full size
    shape: Shape
    grain_axis: int | None
    usable: Array | None = None  # the sample mask, under which a map may have no data

    def source(self) -> Array:
        rows, cols = np.indices(self.flattening.photo_shape, np.float32)
        places = Stored.of(np.dstack([0 * rows, rows, cols]))
        return self.rendered(places, RenderOptions(blend=False), 1).astype(np.int32)

    def scaled(self, ratios: Array) -> PhotoResult:
        """The same arrangement, with this many times the pixels down and across."""
        old = self.flattening
        height, width = np.maximum(np.rint(ratios * self.shape), 1).astype(int).tolist()
        ratios = np.divide((height, width), self.shape)
        rows, cols = np.ceil(ratios * old.shape - 1e-6).astype(int).tolist()
        warp = old.warp.into(InFlatImage, 1 / ratios)
        flattening = replace(old, warp=warp, shape=(rows, cols), cell=old.cell * ratios)
        shifts = np.rint(self.shifts * ratios).astype(np.int32)
        return replace(self, flattening=flattening, shifts=shifts, shape=(height, width))

    def unmoved(self) -> Array:
        """The pixels that have the most common shift, which are the photo's own."""
        keys = self.shifts.view(np.int64)[..., 0]
        values, counts = np.unique(keys, return_counts=True)
        rows, cols = (
            np.arange(side) * cells // side
            for side, cells in zip(self.shape, keys.shape, strict=True)
        )
        return (keys == values[counts.argmax()])[rows][:, cols]

    def render(self, images: Sequence[Array], options: RenderOptions, threads: int) -> Array:
        image = without_missing(images[0], self.usable, "other_map")
        if not (options.blend or options.normal or np.can_cast(image.dtype, np.float32)):
            source = self.source()  # single precision would round these values
            return image[source[..., 1], source[..., 2]]
        return self.rendered(Stored.of(image), options, threads)

    def rendered(
        self,
        stored: Stored,
        options: RenderOptions,
        threads: int,
        own: OwnTones | None = None,
    ) -> Array:
        normal, changes = options.normal, None
        tones, small, added = own or (None, None, None)
        if options.blend:
            small = (
                self.flattening.small(stored, threads, tones, normal) if small is None else small
            )
            changes = self._changes(small, threads)
            changes *= stored.white
            if added is not None:
                changes += added
        flat = self.flattening.full(stored, threads, tones, normal, not options.blend)
        out = np.empty((*self.shape, flat.shape[2]), flat.dtype)
        encoding = encoding_of(stored, normal, not options.blend, bool(tones))
        tileable = self.arrangement.output.tileable
        if self.arrangement.atlas.entries[0].wraps:  # a scan has no cut to smooth at its edges
            tileable = NO_AXES
        imageops.enlarge(flat, self.shifts, changes, tileable, encoding, out, threads)
        return stored.restored(out)

    def _changes(self, small: Array, threads: int) -> Array:
        arrangement = self.arrangement
        # The vectors of a normal map get their length back at full size.
        renderer, output = Renderer(arrangement.atlas, [small], None), arrangement.output
        changes = renderer.changes(output, arrangement.radius, threads)
        if self.grain_axis is not None:
            blended = renderer.render(output, 0, threads) + changes
            changes += _along_the_grain(blended, renderer.pixels, output, self.grain_axis)
        changes[..., renderer.cut_outs] = 0  # a small pixel may cover clear ones and solid ones
        return changes


def _along_the_grain(blended: Array, atlas: Array, output: SourceMap, axis: int) -> Array:
    """A change that fades out each streak that a cut ends, and would else leave as a line."""
    step, pixels = (atlas.shape[1], 1)[axis], atlas.reshape(-1, atlas.shape[2])
    source, following = output.source, np.roll(output.source, -1, axis)
    is_cut = following != source + step
    np.moveaxis(is_cut, axis, 0)[-1] &= output.tileable[axis]
    before, after = source[is_cut], following[is_cut]
    wanted = (pixels[before + step] - pixels[before] + pixels[after] - pixels[after - step]) / 2
    missing = np.zeros_like(blended)
    missing[is_cut] = wanted - (np.roll(blended, -1, axis) - blended)[is_cut]
    # The screened Poisson equation in one dimension: each step fades away exponentially, with one
    # sign before it and the other after. Along a line that wraps, it starts early.
    steps, change = np.ascontiguousarray(np.moveaxis(missing, axis, 0)), np.zeros_like(blended)
    lines, length = np.moveaxis(change, axis, 0), len(steps)
    decay = np.float32(np.exp(-1 / (_GRAIN_REACH * length)))
    lead = length // 4 if output.tileable[axis] else 0
    ahead, behind = np.zeros((2, *steps.shape[1:]), np.float32)
    for i in range(-lead, length):
        ahead = decay * ahead + steps[i - 1]
        behind = decay * behind + steps[(length - 1 - i) % length]
        if i >= 0:
            lines[i] += ahead
            lines[length - 1 - i] -= behind
    return change / (1 + decay)


def shifts_of(arrangement: PatchResult, cell: Array, frequencies: Array) -> Array:
    """With `frequencies`, each is moved to the nearest vector of that pattern's lattice."""
    source = arrangement.output.source
    shifts = np.empty((*source.shape, 2), np.float32)
    places = np.divmod(source, arrangement.atlas.shape[1])
    for axis, here in enumerate(np.ogrid[1 : len(source) + 1, 1 : source.shape[1] + 1]):
        shifts[..., axis] = (places[axis] - here.astype(np.int32)) * cell[axis]
    if len(frequencies):
        from_centre = shifts - shifts[len(shifts) // 2, shifts.shape[1] // 2]
        cycles = np.einsum("hwd,kd->hwk", from_centre, frequencies)
        shifts -= np.einsum("hwk,dk->hwd", cycles - np.rint(cycles), np.linalg.pinv(frequencies))
    shifts += 0.51  # not a half, so that rounding errors cannot part two equal shifts
    return np.floor(shifts, out=shifts).astype(np.int32)
