"""From a photo to an even, straight and clean exemplar."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import ArrayLike, DTypeLike

from texcore.options.photos import Preparing
from texcore.photos.findings import Findings
from texcore.photos.pipeline import STEPS, run_steps
from texcore.photos.rendering import PhotoResult
from texcore.photos.request import Request
from texcore.result import Synthesis
from texcore.runtime.run import Progress, Run
from texcore.runtime.types import Array


@dataclass(frozen=True, eq=False, repr=False)
class Preparation:
    """A photo made ready to be an exemplar. Any method takes it in place of an image.

    Attributes
    ----------
    image : ndarray
        Evenly lit and flat, with its blemishes filled in. It has the photo's type and channels.
    sample_mask : (H, W) bool ndarray
        True where the image shows the photo itself, and False where it was filled in.
    lattice : ndarray or None
        As in `Findings`.
    findings : Findings
    options : dict
        Every option as it was resolved.
    """

    image: Array
    options: dict[str, Any]
    findings: Findings
    _synthesis: Synthesis = field(kw_only=True)
    _result: PhotoResult = field(kw_only=True)

    @property
    def lattice(self) -> Array | None:
        return self.findings.lattice

    @property
    def sample_mask(self) -> Array:
        return self._result.unmoved()

    def apply(
        self, other_map: ArrayLike, *, blend: bool | None = None, normal: str | None = None
    ) -> Array:
        """Straighten and fill another map, without evening its light. See `Synthesis.apply`."""
        return self._synthesis.apply(other_map, blend=blend, normal=normal)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the image, in the format that the path's extension names."""
        self._synthesis.save(path)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return self._synthesis.__array__(dtype, copy)

    def __repr__(self) -> str:
        return f"<Preparation {self.image.shape} {self.image.dtype}: {self.findings.summary}>"

    def _repr_png_(self) -> bytes:
        return self._synthesis._repr_png_()


def prepare(
    photo: ArrayLike,
    *,
    equalize: float = 1.0,
    straighten: bool = True,
    corners: ArrayLike | None = None,
    clean: float = 1.0,
    sample_mask: ArrayLike | str | None = None,
    keep_mask: ArrayLike | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Preparation:
    """Even out a photo's light, undo its perspective and fill in its blemishes.

    Parameters
    ----------
    photo : array_like, shape (H, W) or (H, W, C)
    equalize : float
        How fully to take out uneven light, with its colour cast and its glare, from 0 to 1.
    straighten : bool
        Undo perspective, tilt and gentle warping, and crop a pattern to whole periods.
    corners : four (row, column) points, optional
        The corners of something rectangular, clockwise from the top left, which give the
        perspective. If they enclose over a quarter of the photo, only that part is used.
    clean : float
        How readily litter and other foreign things are left out, from 0 (never) to 4.
    sample_mask : array_like, "opaque" or "all", optional
        White where the photo may be used. Erased parts are left out unless this is "all".
    keep_mask : array_like, optional
        White over the parts that must not be removed as blemishes.
    threads, progress
        As for `quilt`.

    Returns
    -------
    Preparation

    Examples
    --------
    >>> import texcore, skimage.data
    >>> wall = texcore.prepare(skimage.data.brick())
    >>> texcore.quilt(wall, (300, 400), sample_mask=wall.sample_mask, rng=1).image.shape
    (300, 400)
    """
    request = Request(locals(), tiles=False)
    run = Run("tuned", 0, threads, progress)
    with run.working(STEPS):
        image, result, findings = run_steps(request, run)
    synthesis = Synthesis(
        image,
        request.options(Preparing),
        result.source,
        _renderable=result,
        _blend=request.blend,
        _threads=run.threads,
        _exemplar_shapes=(result.flattening.photo_shape,),
    )
    return Preparation(image, synthesis.options, findings, _synthesis=synthesis, _result=result)
