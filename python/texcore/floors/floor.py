"""A floor: one material, and the offsets that keep it from repeating."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from texcore import files
from texcore.files.file_format import FilePath, extension_of
from texcore.floors.offset_map import STEPS, OffsetMap, Window
from texcore.floors.overlay import Overlay
from texcore.materials.export.pixels import srgb, stored
from texcore.materials.material import Material, export_of
from texcore.pixels.arrays import size_text
from texcore.runtime import checks
from texcore.runtime.errors import InputError
from texcore.runtime.memory import require_memory
from texcore.runtime.threads import thread_count
from texcore.runtime.types import Array, Shape

_PREVIEW_SIDE, _PREVIEW_TILES = 1024, 8


class Floor:
    """A material with an offset map, which `detile` makes.

    Attributes
    ----------
    material : Material
        The material, unchanged.
    repeats : int
        How many tiles the offset map covers each way, after which it wraps.
    offsets : (N, N, 2) float32
        For each cell of the floor, the shift of the lookup down and across, in tiles from 0 to 1.
    second : Floor or None
        The floor of the second material, if there is one.
    options : dict
        The options of the call, with the seed (``rng``). Passing them back repeats it.
    """

    def __init__(
        self,
        _material: Material,
        _map: OffsetMap,
        _options: dict[str, Any],
        _overlay: Overlay | None = None,
    ) -> None:
        self.material, self.repeats, self.options = _material, _map.repeats, _options
        self._map, self._overlay = _map, _overlay
        self.second = _overlay and Floor(_overlay.material, _overlay.offsets, {})
        self._offsets: Array | None = None

    @property
    def offsets(self) -> Array:
        if self._offsets is None:  # it is large, and most uses never need it
            self._offsets = (self._map.shifts / np.float32(STEPS))[self._map.patches]
        return self._offsets

    def render(
        self,
        shape: Shape,
        *,
        window: ArrayLike | None = None,
        role: str = "color",
        soft: bool = True,
        threads: int | None = None,
    ) -> Array:
        """Draw the floor as the shader does. A second material shows where its mask lets it.

        Parameters
        ----------
        shape : (int, int)
            The picture's height and width.
        window : (top, left, height, width), optional
            The part to draw, in tiles. It may lie anywhere. By default it is the whole floor.
        role : str
            The map to draw, which gives the picture its type and channels.
        soft : bool
            Blend the two sides of each cut over one cell of the offset map.
        threads : int, optional
        """
        maps, shape = self.material.maps | self.material.extras, checks.output_shape(shape, ())
        image = maps[checks.one_of("role", role, tuple(maps))]
        part = (
            Window(0, 0, self.repeats, self.repeats) if window is None else Window.checked(window)
        )
        overlay = self._overlay if self._overlay and self._overlay.weights is not None else None
        need = shape[0] * shape[1] * (image[0, 0].nbytes + (128 if overlay else 0)) + 4 * image.size
        require_memory(need, f"a picture {size_text(shape)}", "ask for a smaller one")
        soft, threads = checks.flag("soft", soft), thread_count(threads)
        picture = self._map.draw(image, shape, part, soft, threads)
        if overlay is None:
            return picture
        heights = self._map.draw(maps["height"], shape, part, soft, threads)
        return overlay.drawn_over(picture, heights, role, part, soft, threads)

    def save(
        self, path: FilePath, *, layout: str = "separate", pack: Mapping[str, str] | None = None
    ) -> list[str]:
        """Write the material, the offset map and its shaders, as `Material.save` does.

        The path is a folder or a .zip. It returns the files' names.
        """
        from texcore.floors.export.files import floor_files
        from texcore.floors.export.layers import FloorExport, Layer
        from texcore.materials.export.saving import save

        require_folder_or_zip(path)
        export = export_of(self.material, path, layout, pack)
        export = export._replace(own_suffixes=("preview", "offsets", "floor_preview", "weights"))
        layers, inputs = [Layer(export, self._map)], self.material.inputs
        if overlay := self._overlay:
            second = export_of(overlay.material, path, layout, pack)
            second = second._replace(name=f"{export.name}_second", own_suffixes=("offsets",))
            layers.append(Layer(second, overlay.offsets))
            inputs += overlay.material.inputs
        files = FloorExport(tuple(layers), overlay, self._preview())
        return save(export._replace(companions=lambda _: floor_files(files)), path, inputs)

    def _preview(self) -> Array:
        """In 8-bit sRGB: several repeats, or the whole floor if it has a mask."""
        has_mask = self._overlay is not None and self._overlay.weights is not None
        tiles = self.repeats if has_mask else min(self.repeats, _PREVIEW_TILES)
        shown = self.material._copy()
        shown.maps = shown.maps | {"color": stored(srgb(shown.maps["color"]), dtype=np.uint8)}
        sides = np.array(shown.maps["color"].shape[:2])
        shape = np.maximum(sides * _PREVIEW_SIDE // sides.max(), 1).tolist()
        floor = Floor(shown, self._map, {}, self._overlay)
        return floor.render(shape, window=(0, 0, tiles, tiles))

    def __repr__(self) -> str:
        return f"<Floor of {self.repeats}x{self.repeats} repeats of {self.material!r}>"

    def _repr_png_(self) -> bytes:
        return files.png_bytes(self._preview())


def offset_map_of(floor: Floor) -> OffsetMap:
    return floor._map


def overlay_of(floor: Floor) -> Overlay | None:
    return floor._overlay


def require_folder_or_zip(path: FilePath) -> None:
    if extension_of(os.fsdecode(path)) == ".glb":
        raise InputError(
            f"cannot write {os.fsdecode(path)}: a .glb file holds no shader, so write a floor to a "
            "folder or a .zip"
        )
