"""What every method returns."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from texcore import files
from texcore.patches.exemplars import maps_of
from texcore.patches.patch_result import PatchResult, Renderable, RenderOptions
from texcore.patches.problem import PatchProblem
from texcore.patches.source_map import position_map, synthesis_map
from texcore.pixels.arrays import holds_labels
from texcore.pixels.normals import check_convention
from texcore.runtime import checks
from texcore.runtime.errors import InputError
from texcore.runtime.run import Run
from texcore.runtime.threads import thread_count
from texcore.runtime.types import Array, Shape


class _OnDemand:
    """A field that may be given as a function, which is called when the field is first read."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __set__(self, instance: object, value: Array | Callable[[], Array] | None) -> None:
        vars(instance)[self.name] = value

    def __get__(self, instance: object, owner: type) -> Any:
        if instance is None:
            return None  # the field's default
        if callable(value := vars(instance)[self.name]):
            value = vars(instance)[self.name] = value()
        return value


@dataclass(frozen=True, eq=False, repr=False)
class Synthesis:
    """A synthesized image, and how it was made.

    Attributes
    ----------
    image : (H, W) or (H, W, C) ndarray
        With the exemplar's type and channels.
    options : dict
        Every option as it was resolved, the seed (``rng``) included. Passing them back to the
        method as keywords repeats the run.
    source : (H, W, 3) int32 ndarray or None
        For methods that copy, each pixel's exemplar index, row and column.
    labels : (H, W) ndarray or None
        For methods that lay out regions, each pixel's region.
    energy : ndarray or None
        For methods that minimise one, its terms at each iteration.
    """

    image: Array
    options: dict[str, Any]
    source: _OnDemand = _OnDemand()
    labels: Array | None = None
    energy: Array | None = None
    _renderable: Renderable | None = field(default=None, kw_only=True)
    _blend: bool = field(default=False, kw_only=True)
    _threads: int = field(default=1, kw_only=True)
    _exemplar_shapes: tuple[Shape, ...] = field(default=(), kw_only=True)
    # Draws `labels` in their colours, or the exemplar's labels if it is given None.
    _label_image: Callable[[Array | None], Array] | None = field(default=None, kw_only=True)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the image, in the format that the path's extension names."""
        files.imwrite(path, self.image)

    @classmethod
    def _of_copies(
        cls,
        renderable: Renderable,
        images: Sequence[Array],
        options: dict[str, Any],
        threads: int,
        blend: bool | None = None,
        labels: Array | None = None,
        label_image: Callable[[Array | None], Array] | None = None,
    ) -> Synthesis:
        blend = options["blend"] if blend is None else blend
        return cls(
            renderable.render(images, RenderOptions(blend), threads),
            options,
            renderable.source,
            labels,
            _renderable=renderable,
            _blend=blend,
            _threads=threads,
            _exemplar_shapes=tuple(image.shape[:2] for image in images),
            _label_image=label_image,
        )

    @classmethod
    def _of_patches(
        cls, problem: PatchProblem, result: PatchResult, run: Run, **own_options: Any
    ) -> Synthesis:
        """The ending that the patch jobs share: render the result, and record every option."""
        options = run.options(**own_options, **problem.options())
        return cls._of_copies(result, problem.exemplars.images, options, run.threads)

    def apply(
        self,
        other_map: ArrayLike | Sequence[ArrayLike],
        *,
        blend: bool | None = None,
        normal: str | None = None,
    ) -> Array:
        """Arrange another map of the exemplar, such as its heights, in the same way.

        Parameters
        ----------
        other_map : array_like, or a list with one for each exemplar
            With any type and channels, and any resolution that has the exemplar's proportions.
        blend : bool, optional
            Whether to blend the cuts. By default as the synthesis did, unless the map holds labels.
            With False, every pixel is exactly the one that `source` names.
        normal : {"opengl", "directx"}, optional
            Marks a normal map, with green up or down. Its vectors turn with their patches, and
            keep their length where they are blended.

        Returns
        -------
        ndarray
            Of the image's height and width, with the map's type and channels.
        """
        renderable = self._copied("apply")
        maps = maps_of(other_map, self._exemplar_shapes, "other_map")
        if blend is None:
            options = RenderOptions(self._blend and not holds_labels(maps))
        else:
            options = RenderOptions(checks.flag("blend", blend), feather=bool(blend))
        options = options._replace(normal=check_convention(normal, maps[0]))
        return renderable.render(maps, options, thread_count(self._threads))

    def position_map(self, exemplar: int = 0) -> Array:
        """An RGB picture of the exemplar's size, with a colour for each position."""
        self._copied("position_map")
        exemplar = checks.whole_number("exemplar", exemplar, 0, len(self._exemplar_shapes) - 1)
        return position_map(self._exemplar_shapes[exemplar], exemplar, len(self._exemplar_shapes))

    def synthesis_map(self) -> Array:
        """An RGB picture of where each pixel came from. A smooth area is one verbatim copy."""
        self._copied("synthesis_map")
        return synthesis_map(self.source, list(self._exemplar_shapes))

    def _copied(self, action: str) -> Renderable:
        if self._renderable is None:
            raise InputError(f"{action} needs a source, and this method does not copy pixels")
        return self._renderable

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return np.array(self.image, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        return f"<Synthesis {self.image.shape} {self.image.dtype}, rng={self.options.get('rng')}>"

    def _repr_png_(self) -> bytes:
        return files.png_bytes(self.image)
