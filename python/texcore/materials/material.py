"""A set of aligned maps of one surface."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, BinaryIO

from numpy.typing import ArrayLike

from texcore import files
from texcore.files.display import display_colours
from texcore.files.formats import FilePath
from texcore.materials.maps import at_size, checked_maps, is_plain, with_known_white
from texcore.materials.reading import Origin, read_set
from texcore.materials.sources import SetSource, name_of
from texcore.methods.tiling.findings import Findings
from texcore.methods.tiling.tile import Tile
from texcore.methods.tiling.tile import tile as make_tile
from texcore.patches.exemplars import Map
from texcore.pixels.arrays import as_image, size_text
from texcore.runtime import checks
from texcore.runtime.memory import require_memory
from texcore.runtime.run import Progress, Seed
from texcore.runtime.types import Array, Shape

_ESTIMATING_BYTES = 40  # for each pixel, roughly
BLOCK = 4  # engines compress textures in squares of this side
_LEADS = "color", "height", "normal", "roughness"  # the maps that may decide the arrangement


class Material:
    """The aligned maps of one surface. `read` and `from_photo` make one from files.

    Parameters
    ----------
    maps : dict
        An image for "color", and for any of "normal" (OpenGL), "height", "roughness",
        "occlusion", "metallic" and "opacity". They may differ in size and type.
    name : str, optional
        What the saved files' names begin with. By default, the name of the output.

    Attributes
    ----------
    maps : dict
        The array of each role. Colour is sRGB, normals have 3 channels and the rest are (H, W).
    name : str or None
    findings : Findings or None
        What `tile` or `from_photo` found in the colour map.
    options : dict
        The options of that call, with the seed (``rng``). Passing them back repeats it.

    Examples
    --------
    >>> import texcore, skimage.data
    >>> gravel = skimage.data.gravel()[:128, :128]
    >>> material = texcore.Material({"color": gravel, "height": gravel[::2, ::2]})
    >>> material.tile((160, 192), rng=1).maps["height"].shape
    (160, 192)
    """

    def __init__(self, maps: Mapping[str, ArrayLike], name: str | None = None) -> None:
        self.maps = checked_maps(maps)
        self.name = name
        self.findings: Findings | None = None
        self.options: dict[str, Any] = {}
        self._origin = Origin()

    @property
    def roles(self) -> dict[str, str]:
        """The file that `read` took each role from."""
        return dict(self._origin.roles)

    @property
    def report(self) -> str:
        """A line for each role that `read` found, and for each file that it did not use."""
        return self._origin.report

    @property
    def _lead(self) -> str:
        """The role that decides the arrangement, and the size of any mask.

        A colour map of one colour has no scale, and shows neither a pattern nor a seam.
        """
        present = (role for role in _LEADS if role in self.maps)
        return next((role for role in present if not is_plain(self.maps[role])), "color")

    @classmethod
    def read(
        cls,
        source: SetSource,
        *,
        roles: Mapping[str, FilePath | None] | None = None,
        normal_convention: str | None = None,
    ) -> Material:
        """Read a set of maps, and tell their roles from their names.

        Parameters
        ----------
        source : path, bytes, binary file or dict
            A folder or a zip, a zip's content, or a dict from file names to their contents.
        roles : dict, optional
            The file for a role, or None to leave the role out. A key may also be a kind of file
            such as "gloss" or "orm". A file is a name in the set, or a path elsewhere.
        normal_convention : {"opengl", "directx"}, optional
            That of the normal map's file. By default it is told from the name and the pixels.

        Raises
        ------
        ValueError
            If there is no colour map, there are several materials, two files could have one
            role, or the set is past the limits on its size.
        OSError
            If a file that is needed cannot be read.
        """
        maps, name, origin = read_set(source, roles or {}, normal_convention)
        material = cls(maps, name)
        material._origin = origin
        return material

    @classmethod
    def from_photo(
        cls,
        photo: ArrayLike | FilePath | bytes | BinaryIO,
        shape: Shape | None = None,
        *,
        relief: float = 1.0,
        invert: bool | None = None,
        **options: Any,
    ) -> Material:
        """Make a tile of a photo, and estimate its height, normals, roughness and occlusion.

        Parameters
        ----------
        photo : array_like, path, bytes or binary file
        shape : (int, int), optional
        relief : float
            How strong the estimated relief is.
        invert : bool, optional
            True raises dark parts and False bright ones. By default, joints of any colour sink.
        **options
            Those of `texcore.tile`, such as ``rng``.
        """
        from texcore.materials.estimation.estimate import checked_options, estimate_maps

        relief, invert = checked_options(relief, invert)
        image, name, origin = _photo(photo)
        _require_memory(shape, image.shape, _ESTIMATING_BYTES)
        tile = make_tile(with_known_white(image), shape, _multiple=BLOCK, **options)
        maps = checked_maps({"color": tile.image})
        axes, threads = tile.options["axes"], options.get("threads")
        maps |= estimate_maps(
            maps["color"], relief=relief, invert=invert, axes=axes, threads=threads
        )
        return cls._of_tile(maps, name, origin, tile, relief=relief, invert=invert)

    def tile(
        self,
        shape: Shape | None = None,
        *,
        height_weight: float = 0.5,
        equalize: float = 0.0,
        straighten: bool = False,
        clean: float = 0.0,
        rng: Seed = None,
        threads: int | None = None,
        progress: Progress = None,
        **options: Any,
    ) -> Material:
        """A material that tiles, of any size, with every map arranged alike.

        Parameters
        ----------
        shape : (int, int), optional
            A larger shape than the colour map's is filled with patches at their own scale.
        height_weight : float
            How much the height counts in choosing and cutting patches, where the colour counts 1.
        equalize, straighten, clean, rng, threads, progress, **options
            As for `texcore.tile`. A scan needs no preparing, so the first three are off.
        """
        weight = checks.real_number("height_weight", height_weight)
        lead = self._lead
        leading = self.maps[lead]
        # Saving holds packed and encoded copies beside the maps.
        _require_memory(shape, leading.shape, 2 * sum(m[0, 0].nbytes for m in self.maps.values()))
        sized, guides = dict(self.maps), []
        if weight and "height" in self.maps and lead != "height":
            sized["height"] = at_size("height", sized["height"], leading.shape)
            guides = [Map(sized["height"], weight)]
        options |= {"equalize": equalize, "straighten": straighten, "clean": clean}
        tile = make_tile(
            leading, shape, maps=guides, rng=rng, threads=threads, progress=progress, **options
        )
        maps = {"color": tile.image} if lead == "color" else {}
        for role, image in sized.items():
            if role not in maps:
                normal = "opengl" if role == "normal" else None
                maps[role] = tile.apply(at_size(role, image, leading.shape), normal=normal)
        return self._of_tile(maps, self.name, self._origin, tile, height_weight=weight)

    def save(self, path: FilePath, *, layout: str = "separate") -> list[str]:
        """Write a folder, a .zip or a .glb, whole or not at all, and return the files' names.

        `layout` is "separate", "unreal" or "unity". The material's own inputs are never replaced.
        """
        from texcore.materials.export.saving import save_material

        return save_material(
            self.maps,
            path,
            name=self.name or name_of(os.fsdecode(path)),
            layout=layout,
            inputs=self._origin.inputs,
            color_tags=self._origin.color_tags,
        )

    def preview(self) -> Array:
        """An RGB picture of the material, lit and repeated. A notebook shows it too."""
        from texcore.materials.export.preview import lit_preview

        return lit_preview(self.maps)

    @classmethod
    def _of_tile(
        cls,
        maps: Mapping[str, Array],
        name: str | None,
        origin: Origin,
        tile: Tile,
        **own_options: Any,
    ) -> Material:
        material = cls(maps, name)
        material._origin, material.findings = origin, tile.findings
        material.options = {k: v for k, v in tile.options.items() if k != "maps"} | own_options
        return material

    def __repr__(self) -> str:
        size = size_text(self.maps["color"].shape)
        return f"<Material {self.name or 'without a name'}, {size}: {', '.join(self.maps)}>"

    def _repr_png_(self) -> bytes:
        return files.png_bytes(self.preview())


def _photo(photo: Any) -> tuple[Array, str | None, Origin]:
    name, origin = None, Origin()
    if isinstance(photo, str | os.PathLike):
        path = os.fsdecode(photo)
        picture = files.read_picture(path)
        name, origin = name_of(path), Origin(inputs=(os.path.abspath(path),))
    elif isinstance(photo, bytes) or hasattr(photo, "read"):
        content = photo if isinstance(photo, bytes) else photo.read()
        picture = files.decode_picture(content, "the photo")
    else:
        return as_image(photo, "photo"), name, origin
    image, tags = display_colours(picture)
    return image, name, replace(origin, color_tags=tags)


def _require_memory(shape: Shape | None, own: tuple[int, ...], pixel_bytes: int) -> None:
    size = own[:2] if shape is None else checks.output_shape(shape, ())
    job = f"a material of {size_text(size)}"
    require_memory(size[0] * size[1] * pixel_bytes, job, "ask for a smaller one")
