"""A floor: one material, and the offsets that keep it from repeating."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from texcore import files
from texcore.elements.drawn import given_joints
from texcore.files.file_format import FilePath, extension_of
from texcore.floors.arrangement import Tile, arranged
from texcore.floors.offset_map import STEPS, OffsetMap, Window
from texcore.imageops.edges import Edge
from texcore.imageops.resampling import resized
from texcore.materials.export.pixels import srgb
from texcore.materials.maps import is_plain
from texcore.materials.material import Material, export_of
from texcore.materials.seams import EDGE_NAMES, edges_of_maps, seam_doubt
from texcore.materials.stones import joints_of
from texcore.options.materials import Detiling
from texcore.pixels.arrays import size_text
from texcore.pixels.axes import Axes
from texcore.pixels.conversion import white_of
from texcore.runtime import checks
from texcore.runtime.doubts import Doubt
from texcore.runtime.errors import InputError
from texcore.runtime.memory import require_memory
from texcore.runtime.run import Progress, Run, Seed
from texcore.runtime.threads import thread_count
from texcore.runtime.types import Array, Shape

_MOST_CELLS, _LARGEST_MAP, _LEAST_SIDE = 256, 2048, 16
_BYTES_A_CELL = 64
_MUCH_BROKEN = 0.35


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
    options : dict
        The options of the call, with the seed (``rng``). Passing them back repeats it.
    """

    def __init__(self, _material: Material, _map: OffsetMap, _options: dict[str, Any]) -> None:
        self.material, self.repeats, self.options = _material, _map.repeats, _options
        self._map = _map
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
        """Draw the floor as the shader does.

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
        need = shape[0] * shape[1] * image[0, 0].nbytes + 4 * image.size
        require_memory(need, f"a picture {size_text(shape)}", "ask for a smaller one")
        return self._map.draw(image, shape, part, checks.flag("soft", soft), thread_count(threads))

    def save(
        self, path: FilePath, *, layout: str = "separate", pack: Mapping[str, str] | None = None
    ) -> list[str]:
        """Write the material, the offset map and its shaders, as `Material.save` does.

        The path is a folder or a .zip. It returns the files' names.
        """
        from texcore.floors.export import floor_files
        from texcore.materials.export.saving import save

        require_folder_or_zip(path)
        export = export_of(self.material, path, layout, pack)
        export = export._replace(
            companions=partial(floor_files, self._map),
            own_suffixes=("preview", "offsets", "floor_preview"),
        )
        return save(export, path, self.material.inputs)

    def __repr__(self) -> str:
        return f"<Floor of {self.repeats}x{self.repeats} repeats of {self.material!r}>"

    def _repr_png_(self) -> bytes:
        return files.png_bytes(offset_map_of(self).preview(self.material.maps["color"]))


def detile(
    surface: Material | ArrayLike,
    repeats: int = 16,
    *,
    elements: ArrayLike | str = "auto",
    rng: Seed = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Floor:
    """Hide a material's repeat on a large floor, with one small map of offsets for a shader.

    The floor is quilted from patches of the tile. They stay in step with any pattern, and their
    broad tones are spread at random.

    Parameters
    ----------
    surface : Material or array_like
        A material, or one image, that tiles.
    repeats : int
        How many tiles the offset map covers each way, from 2 to 64. Over 8, cuts are coarser.
    elements : {"auto", "none"} or array_like
        As for `tile`. A picture has the size of the material's `lead` map.
    rng, threads, progress
        As for `quilt`.

    Returns
    -------
    Floor

    Raises
    ------
    ValueError
        If the surface does not tile.

    Examples
    --------
    >>> import texcore, skimage.data
    >>> tile = texcore.tile(skimage.data.gravel(), (64, 64), rng=1)
    >>> texcore.detile(tile.image, repeats=4, rng=1).render((256, 256)).shape
    (256, 256)
    """
    run = Run("tuned", rng, threads, progress)
    repeats = Detiling.repeats.checked(repeats)
    material = surface if isinstance(surface, Material) else Material({"color": surface})
    lead = material.maps[material.lead]
    if min(lead.shape[:2]) < _LEAST_SIDE:
        raise InputError(f"the surface is {size_text(lead.shape)}, and needs {_LEAST_SIDE} a side")
    cells = min(_MOST_CELLS, _LARGEST_MAP // repeats, max(lead.shape[:2]))
    require_memory(
        _BYTES_A_CELL * (repeats * cells) ** 2, "the offset map", "ask for fewer repeats"
    )
    joints = given_joints(elements, lead.shape, "the surface")
    lead = srgb(lead) if material.lead == "color" else np.atleast_3d(lead)
    seamless = _require_tiling(material)

    height = material.maps.get("height")
    small_height = None
    if height is not None and material.lead != "height" and not is_plain(height):
        small_height = _small(np.atleast_3d(height), cells, run)[0]
    with run.working(100), run.part(100, 1):
        joints = joints or joints_of(material.maps, Axes.of(True), run.threads)
        patches, shifts, broken = arranged(
            Tile(_small(lead, cells, run), small_height, joints, seamless), repeats, run
        )
    if broken > _MUCH_BROKEN:
        text = (
            f"{broken:.0%} of the floor's stones are still cut through: check them with texcore "
            "elements, and give a corrected picture as elements."
        )
        warnings.warn(Doubt(text, "elements", "elements"), stacklevel=2)
    # A shift by whole pixels leaves the material as sharp as it was.
    tiles = np.rint(shifts * lead.shape[:2]) / lead.shape[:2]
    steps = (np.rint(tiles * STEPS) % STEPS).astype(np.uint16)
    return Floor(
        material,
        OffsetMap(patches, steps, repeats),
        {"repeats": repeats, "elements": elements, "rng": run.seed},
    )


def offset_map_of(floor: Floor) -> OffsetMap:
    return floor._map


def require_folder_or_zip(path: FilePath) -> None:
    if extension_of(os.fsdecode(path)) == ".glb":
        raise InputError(
            f"cannot write {os.fsdecode(path)}: a .glb file holds no shader, so write a floor to a "
            "folder or a .zip"
        )


def _small(image: Array, cells: int, run: Run) -> Array:
    planes = resized(np.moveaxis(image, 2, 0), (cells, cells), True, run.threads)
    return np.ascontiguousarray(planes / np.float32(white_of(image)))


def _require_tiling(material: Material) -> Axes:
    """The axes with no seam at all. A faint one, or one in a lesser map, only gets a warning."""
    edges = edges_of_maps(material.maps)
    for name, edge in zip(EDGE_NAMES, edges[material.lead], strict=True):
        if edge == Edge.OPEN:
            raise InputError(
                f"the surface does not tile, since its {name} edges do not meet: make a tile of it "
                "first, with texcore tile (or texcore material, for a set of maps)"
            )
    if doubt := seam_doubt(edges, Axes.of(True), "make a tile of it first, with texcore material"):
        warnings.warn(doubt, stacklevel=3)
    return edges[material.lead].at_least(Edge.SEAMLESS)
