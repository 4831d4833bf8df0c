"""What `tile` and `prepare` found in a photo, for people and for programs."""

from __future__ import annotations

import numpy as np

from texcore.elements.joints import Joints
from texcore.imageops.fitting import nearest_pixels
from texcore.imageops.regions import labelled
from texcore.imageops.resampling import centres
from texcore.photos.estimation.surface import Surface
from texcore.photos.plans.sizing import Sizing
from texcore.photos.working_copy import WorkingCopy
from texcore.runtime import checks
from texcore.runtime.doubts import Doubt
from texcore.runtime.types import Array, Shape

_MOST_LINES = 40  # in each direction


class Findings:
    """What was found in a photo. Positions are (row, column) in the photo.

    Attributes
    ----------
    summary : str
        One or two sentences on what was found and done.
    lattice : ndarray or None
        The translations under which the result's pattern repeats, in its pixels: (2, 2) for a
        lattice, or (1, 2) for evenly spaced rows.
    outline : (N, 2) ndarray
        A polygon around the part of the photo that was flattened.
    lattice_lines : list of (N, 2) ndarray
        Lines one period apart, or a few periods for a fine pattern, to draw over the photo.
    doubts : tuple of Doubt
        What may be wrong with the result, each with its remedy. A good tile has none.
    coverage : (float, float)
        How much of the surface the result spans, down and across, relative to the photo.
    aspect : float
        The result's true width over its height. It differs from that of its pixels if the pattern
        had to be stretched to fit, or with ``power_of_two``.
    """

    def __init__(
        self,
        _copy: WorkingCopy,
        *,
        _shape: Shape,
        _doubts: tuple[Doubt, ...],
        _left_out: Array | None,
        _is_damped: bool,
        _joints: Joints | None,
    ) -> None:
        surface, sizing = _copy.surface, _copy.sizing
        self._geometry, self._photo_shape = surface.geometry, surface.photo.shape
        self._lengths, self._doubts = sizing.pixel * sizing.shape, _doubts
        self._pattern = self._geometry.pattern.in_pixels_of(self._lengths / _shape)
        self._blemishes, self._given_joints = surface.blemishes, _joints
        self._atypical = np.empty((0, 2))  # points on the surface
        share = 0.0
        if _left_out is not None:
            samples = nearest_pixels(_left_out, (384, 384))  # finer than the masks' grid
            points = centres(samples.shape)[samples] * _left_out.shape / samples.shape
            self._atypical = _copy.on_surface(points)
            share = float(_left_out.mean())
        self._summary = _summary(surface, sizing, _shape, share, _is_damped)

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        return self._doubts

    @property
    def coverage(self) -> tuple[float, float]:
        down, across = (self._lengths / self._photo_shape).tolist()
        return down, across

    @property
    def aspect(self) -> float:
        return float(self._lengths[1] / self._lengths[0])

    @property
    def summary(self) -> str:
        return self._summary

    @property
    def lattice(self) -> Array | None:
        return self._pattern.vectors

    @property
    def outline(self) -> Array:
        corners = np.array([(0, 0), (0, 1), (1, 1), (1, 0)]) * self._geometry.size
        sides = np.linspace(corners, np.roll(corners, -1, axis=0), 16, endpoint=False, axis=1)
        return self._geometry.warp(sides.reshape(-1, 2))

    @property
    def lattice_lines(self) -> list[Array]:
        size, periods, lines = self._geometry.size, self._geometry.pattern.periods, []
        for axis in np.flatnonzero(periods):
            period = periods[axis]
            for at in np.arange(0, size[axis], period * np.ceil(size[axis] / period / _MOST_LINES)):
                line = np.linspace((0, 0), size, 16)
                line[:, axis] = at
                lines.append(self._geometry.warp(line))
        return lines

    def blemishes(self, shape: Shape | None = None) -> Array:
        """A mask of the litter and glare left out, over the photo or over a copy of this shape."""
        found = self._blemishes.repeat(4, 0).repeat(4, 1)
        return self._mask(centres(found.shape)[found] * self._geometry.size / found.shape, shape)

    def atypical(self, shape: Shape | None = None) -> Array:
        """A mask like that of `blemishes`, of the parts that ``hide_repeat`` left out."""
        return self._mask(self._atypical, shape)

    def _mask(self, on_surface: Array, shape: Shape | None) -> Array:
        shape = self._photo_shape if shape is None else checks.output_shape(shape, ())
        sides = np.array(self._photo_shape)
        grid = np.maximum(sides * 128 / np.sqrt(sides.prod()), 1).astype(int)
        marks = np.zeros(grid, bool)
        marks[*(self._geometry.warp(on_surface) * grid / sides).astype(int).clip(0, grid - 1).T] = (
            True
        )
        rows, cols = (
            np.arange(side) * cells // side for side, cells in zip(shape, grid, strict=True)
        )
        return marks[rows][:, cols]

    def __repr__(self) -> str:
        return f"<Findings: {self.summary}>"


def _summary(
    surface: Surface, sizing: Sizing, shape: Shape, atypical: float, is_damped: bool
) -> str:
    geometry, periods = surface.geometry, surface.geometry.pattern.periods
    if periods.all():
        found = f"a pattern that repeats every {periods[1]:.0f}x{periods[0]:.0f} pixels"
    elif periods.any():
        found = f"rows {periods.max():.0f} pixels apart"
    else:
        kinds = {"rows": "rows of uneven width", "grain": "a grain"}
        found = kinds.get(geometry.pattern.kind, "no regular pattern")
    if all(geometry.seamless):
        found += ", in a picture that already tiles"
    scale, is_turned = 1 / sizing.pixel.mean(), abs(geometry.turn) >= 0.5
    fitted = "x".join(str(side.periods) for side in sizing.sides[::-1] if side.periods)
    count, share = labelled(surface.blemishes)[1], max(surface.blemishes.mean(), 0.01)
    steps = {
        "evened out the light": surface.lighting is not None,
        "took out the glare": bool(surface.lighting and surface.lighting.has_glare),
        "undid the perspective": geometry.has_perspective,
        f"turned it by {abs(geometry.turn):.1f} degrees": is_turned,
        "straightened it": geometry.is_warped and not (geometry.has_perspective or is_turned),
        f"fitted {fitted} whole periods": bool(fitted),
        "fitted whole rows": any(len(side.sources) for side in sizing.sides),
        f"left out {count} blemish{'es' * (count > 1)} ({share:.0%} of it)": count > 0,
        f"left out the least typical {atypical:.0%} to hide the repeat": atypical > 0,
        "reduced its large-scale variation in tone": is_damped,
        f"scaled it to {scale:.0%}": abs(scale - 1) > 0.02,
        "grew it by quilting": sizing.is_grown,
        f"resampled it to {shape[1]}x{shape[0]}": np.abs(np.subtract(shape, sizing.shape)).max()
        > 2,
    }
    done = [step for step, is_done in steps.items() if is_done]
    listed = " and ".join(filter(None, [", ".join(done[:-1]), *done[-1:]]))
    return f"Found {found}. " + (
        f"{listed[0].upper()}{listed[1:]}." if done else "It needed no correction."
    )
