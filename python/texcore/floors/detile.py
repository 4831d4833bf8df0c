"""Making a floor of a material that tiles."""

from __future__ import annotations

import warnings
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from texcore.elements.drawn import given_joints
from texcore.elements.joints import Joints
from texcore.floors.arrangement import Tile, arranged
from texcore.floors.floor import Floor
from texcore.floors.offset_map import STEPS, OffsetMap
from texcore.floors.overlay import Overlay, with_height
from texcore.floors.strip import arranged_along
from texcore.imageops.edges import Edge
from texcore.imageops.resampling import resampled
from texcore.materials.export.pixels import srgb
from texcore.materials.maps import is_plain
from texcore.materials.material import Material, with_size
from texcore.materials.record import Dimensions
from texcore.materials.seams import EDGE_NAMES, edges_of_maps, seam_doubt
from texcore.materials.stones import joints_of
from texcore.options.materials import Detiling
from texcore.pixels.arrays import size_text
from texcore.pixels.axes import Axes
from texcore.pixels.conversion import white_of
from texcore.pixels.masks import as_coverage
from texcore.runtime.doubts import Doubt
from texcore.runtime.errors import InputError
from texcore.runtime.memory import require_memory
from texcore.runtime.run import Progress, Run, Seed
from texcore.runtime.types import Array

_MOST_CELLS, _LARGEST_MAP, _LEAST_SIDE = 256, 2048, 16
_BYTES_A_CELL = 64
_MUCH_BROKEN = 0.35


def detile(
    surface: Material | ArrayLike,
    repeats: int = 16,
    *,
    elements: ArrayLike | str = "auto",
    axes: str = "both",
    width: float | None = None,
    check: bool = True,
    second: Material | ArrayLike | None = None,
    mask: ArrayLike | None = None,
    rng: Seed = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Floor:
    """Hide a material's repeat on a large floor, with one small map of offsets for a shader.

    The floor is quilted from patches of the tile. The patches stay aligned with any pattern, and
    their light and dark areas are spread at random.

    Parameters
    ----------
    surface : Material or array_like
        A material, or one image, that tiles.
    repeats : int
        How many tiles the offset map covers each way, from 2 to 64. Above 8, the cuts are coarser.
    elements : {"auto", "none"} or array_like
        As for `tile`. A picture has the size of the material's `lead` map.
    axes : {"both", "horizontal", "vertical"}
        The directions in which patches move, and in which the surface must tile. With only one
        direction, the lines of a road or a trim stay where they are.
    width : float, optional
        The tile's real width in metres, if the material does not have it.
    check : bool
        Whether to refuse a surface whose edges do not meet.
    second : Material or array_like, optional
        Another material that tiles. The shaders blend the two by their heights, which are made if
        they are missing. If both have a width, each keeps its true size.
    mask : array_like, optional
        White where `second` goes, as for `Material.mix`. It is stretched over the whole floor.
        Without it, the shaders take the red of the mesh's vertex colour.
    rng, threads, progress
        As for `quilt`.

    Returns
    -------
    Floor

    Raises
    ------
    ValueError
        If either material does not tile.

    Examples
    --------
    >>> import texcore, skimage.data
    >>> tile = texcore.tile(skimage.data.gravel(), (64, 64), rng=1)
    >>> texcore.detile(tile.image, repeats=4, rng=1).render((256, 256)).shape
    (256, 256)
    """
    options, run = Detiling(locals()), Run("tuned", rng, threads, progress)
    if mask is not None and second is None:
        raise InputError("a mask says where a second material goes, and none was given")
    coverage = None if mask is None else as_coverage(mask, "mask")
    if coverage is not None and not coverage.any():
        raise InputError("the mask is black all over, so the second material would never show")
    material = _as_material(surface)
    if options.width:
        material = with_size(material._copy(), Dimensions(width=options.width))
    joints = given_joints(elements, material.maps[material.lead].shape, "the surface")
    layers = [_Layer.checked(material, "the surface", joints, options)]
    if second is not None:
        joints = joints if isinstance(elements, str) else None  # a picture is of the first
        layers.append(_Layer.checked(_as_material(second), "the second material", joints, options))

    maps = []
    with run.working(100 * len(layers)):
        for layer in layers:
            with run.part(100, 1):
                maps.append(layer.offsets(options, run))
    overlay = None
    if second is not None:
        material, other = (with_height(layer.material, run.threads) for layer in layers)
        overlay = Overlay.of(material, other, maps[1], coverage)
    return Floor(material, maps[0], options.values | {"second": second, "rng": run.seed}, overlay)


class _Layer(NamedTuple):
    material: Material
    joints: Joints | None  # if the user gave them
    cells: int  # of the offset map, along a tile
    seamless: Axes

    @classmethod
    def checked(
        cls, material: Material, name: str, joints: Joints | None, options: Detiling
    ) -> _Layer:
        shape, wraps = material.maps[material.lead].shape, Axes.checked(options.axes)
        if min(shape[:2]) < _LEAST_SIDE:
            raise InputError(
                f"{name} is {size_text(shape)}, and needs at least {_LEAST_SIDE} pixels a side"
            )
        cells = min(_MOST_CELLS, _LARGEST_MAP // options.repeats, max(shape[:2]))
        need = _BYTES_A_CELL * (options.repeats * cells) ** 2
        require_memory(need, "the offset map", "ask for fewer repeats")
        seamless = _require_tiling(material, name, wraps) if options.check else wraps
        return cls(material, joints, cells, seamless)

    def offsets(self, options: Detiling, run: Run) -> OffsetMap:
        material, wraps, repeats = self.material, Axes.checked(options.axes), options.repeats
        lead, height = material.maps[material.lead], material.maps.get("height")
        lead = srgb(lead) if material.lead == "color" else np.atleast_3d(lead)
        small_height = None
        if height is not None and material.lead != "height" and not is_plain(height):
            small_height = _small(np.atleast_3d(height), self.cells, run)[0]
        joints = self.joints or joints_of(material.maps, wraps, run.threads)
        tile = Tile(_small(lead, self.cells, run), small_height, joints, self.seamless)
        if all(wraps):
            patches, shifts, broken = arranged(tile, repeats, run)
        else:
            patches, shifts, broken = arranged_along(wraps.index(True), tile, repeats, run)
        if broken > _MUCH_BROKEN:
            text = (
                f"{broken:.0%} of the floor's stones are still cut through: check them with "
                "texcore elements, and pass a corrected picture to the elements option."
            )
            warnings.warn(Doubt(text, "elements", "elements"), stacklevel=3)
        # A shift by whole pixels leaves the material as sharp as it was.
        tiles = np.rint(shifts * lead.shape[:2]) / lead.shape[:2]
        return OffsetMap(patches, (np.rint(tiles * STEPS) % STEPS).astype(np.uint16), repeats)


def _as_material(surface: Material | ArrayLike) -> Material:
    return surface if isinstance(surface, Material) else Material({"color": surface})


def _small(image: Array, cells: int, run: Run) -> Array:
    is_readable = image.dtype in (np.uint8, np.uint16)
    pixels = np.ascontiguousarray(image, None if is_readable else np.float32)
    scale = np.divide(image.shape[:2], cells)
    small = resampled(
        pixels, lambda at: at * scale, (cells, cells), wraps=True, threads=run.threads
    )
    return np.ascontiguousarray(np.moveaxis(small, 2, 0) / np.float32(white_of(image)))


def _require_tiling(material: Material, name: str, wraps: Axes) -> Axes:
    """The axes with no seam at all. A faint one, or one in a lesser map, only gets a warning."""
    edges = edges_of_maps(material.maps)
    for sides, edge, must_meet in zip(EDGE_NAMES, edges[material.lead], wraps, strict=True):
        if must_meet and edge == Edge.OPEN:
            raise InputError(
                f"{name} does not tile, since its {sides} edges do not meet: make a tile of it "
                "first, with texcore tile (or texcore material, for a set of maps). If you know "
                "that it tiles, pass --no-check"
            )
    if doubt := seam_doubt(edges, wraps, f"make a tile of {name} first, with texcore material"):
        warnings.warn(doubt, stacklevel=4)
    return edges[material.lead].at_least(Edge.SEAMLESS)
