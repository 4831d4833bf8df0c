"""A set of aligned maps of one surface."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, BinaryIO, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from texcore import files
from texcore.elements.finding import elements_at
from texcore.elements.joints import Joints
from texcore.files.decoders.picture import Picture
from texcore.files.file_format import FilePath
from texcore.files.srgb import to_srgb
from texcore.imageops.edges import Edge, Edges
from texcore.materials.channels import ROLES
from texcore.materials.colour import recoloured, require_visible
from texcore.materials.completing import Surface, missing_maps
from texcore.materials.cutouts import visible_colour
from texcore.materials.estimation.estimate import copy_shape_for, estimate, memory_for
from texcore.materials.lone_files import role_in_alpha
from texcore.materials.maps import at_size, checked_extras, checked_maps, is_plain, with_known_white
from texcore.materials.reading import Origin, inches_of, read_set
from texcore.materials.record import Dimensions
from texcore.materials.seams import edges_of_maps, seam_doubt
from texcore.materials.sources import SetSource, is_set, name_of
from texcore.materials.stones import grey_ids, joints_of
from texcore.options.materials import Controls, Mixing, SetTiling
from texcore.options.photos import FOR_SCANS, Tiling
from texcore.patches.exemplars import Map
from texcore.photos.findings import Findings
from texcore.photos.tile import Tile, at_own_resolution
from texcore.photos.tile import tile as make_tile
from texcore.pixels.arrays import as_pixels, size_text
from texcore.pixels.axes import Axes
from texcore.pixels.masks import as_mask
from texcore.pixels.missing import without_missing
from texcore.runtime import checks
from texcore.runtime.doubts import Doubt
from texcore.runtime.errors import InputTypeError
from texcore.runtime.memory import require_memory
from texcore.runtime.run import Progress, Run, Seed
from texcore.runtime.threads import thread_count
from texcore.runtime.types import Array, Shape

if TYPE_CHECKING:
    from texcore.materials.export.export import Export

Reference: TypeAlias = "Material | ArrayLike | FilePath | bytes | BinaryIO"

BLOCK = 4  # engines compress textures in squares of this side
_LEADS = "color", "height", "normal", "roughness"  # the maps that may decide the arrangement


class Material:
    """The aligned maps of one surface. `read`, `from_photo` and `from_color` make one from files.

    Parameters
    ----------
    maps : dict
        An image for any of "color", "normal" (OpenGL), "height", "roughness", "occlusion",
        "metallic", "opacity" and "emission". They may differ in size and type. One of the first
        three is needed, and a missing colour is plain grey.
    name : str, optional
        What the saved files' names begin with. By default, the name of the output.
    extras : dict, optional
        Any other maps by name, such as "specular". They are arranged and saved with the rest.
    width, depth : float, optional
        The tile's real width, and its relief from black to white, in metres.
    aspect : float, optional
        Its true width over its height, if its pixels are not square.

    Attributes
    ----------
    maps : dict
        The array of each role. Colour is sRGB, normals have 3 channels and the rest are (H, W).
    extras, name, width, depth, aspect
        As above.
    findings : Findings or None
        What `tile` or `from_photo` found in the colour map.
    doubts : tuple of Doubt
        What may be wrong with the tile or the estimated maps, each with its remedy.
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

    def __init__(
        self,
        maps: Mapping[str, ArrayLike],
        name: str | None = None,
        *,
        extras: Mapping[str, ArrayLike] | None = None,
        width: float | None = None,
        depth: float | None = None,
        aspect: float | None = None,
    ) -> None:
        self.maps, self.extras = checked_maps(maps), checked_extras(extras or {})
        self.name = name
        self.aspect, self.width, self.depth = Dimensions.checked(aspect, width, depth)
        self.findings: Findings | None = None
        self.doubts: tuple[Doubt, ...] = ()
        self.options: dict[str, Any] = {}
        self._origin = Origin()
        self._joints: Joints | None = None  # if the user drew them, or they shaped the relief

    @property
    def roles(self) -> dict[str, str]:
        """The file that `read` took each role from."""
        return dict(self._origin.roles)

    @property
    def report(self) -> str:
        """A line for each role that `read` found, for each file that it did not use, and for
        each map that `completed` made.
        """
        return self._origin.report

    @property
    def inputs(self) -> tuple[str, ...]:
        """The paths that it was read from, which `save` never replaces."""
        return self._origin.inputs

    @property
    def lead(self) -> str:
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
        """Read a set of maps, and recognise the role of each from its file name.

        Parameters
        ----------
        source : path, bytes, binary file or dict
            A folder or a zip, a zip's content, or a dict from file names to their contents. It may
            also be one file of normals or of packed maps, such as "rock_alb_ht.png".
        roles : dict, optional
            The file for a role, or None to leave the role out. A key may also be a kind of file
            such as "gloss" or "orm". A file is a name in the set, or a path elsewhere, and may
            end in a channel and an inversion, as in "rock_alb_ht.png:a" or "spec.png:r:invert".
        normal_convention : {"opengl", "directx"}, optional
            Whether green points up or down in the normal map's file. By default this is detected
            from its name and its pixels.

        Raises
        ------
        ValueError
            If there is no colour, normal or height map, there are several materials, two files
            could have one role, or the set is past the limits on its size.
        OSError
            If a file that is needed cannot be read.
        """
        found = read_set(source, roles or {}, normal_convention)
        material = cls(found.maps, found.name, extras=found.extras, **found.dimensions._asdict())
        material._origin = found.origin
        return material

    @classmethod
    def from_color(
        cls,
        color: ArrayLike | FilePath | bytes | BinaryIO,
        *,
        relief: float = 1.0,
        invert: bool | None = None,
        detail: float = 1.0,
        roughness: float | tuple[float, float] | None = None,
        metallic: float = 0.0,
        exposure: float = 0.0,
        match_color: Reference | None = None,
        width: float | None = None,
        depth: float | None = None,
        axes: str = "both",
        threads: int | None = None,
    ) -> Material:
        """Estimate the height, normals, roughness and occlusion of a colour map that tiles.

        Parameters
        ----------
        color : array_like, path, bytes or binary file
            The colour map, which is not rearranged.
        relief : float
            How strong the relief is, from 0 (flat) to 100. If `depth` is given, this only sets the
            strength of the large shapes relative to the fine detail.
        invert : bool, optional
            True makes the dark parts high, and False the bright ones. By default this is decided
            from the picture, and joints of any colour are low.
        detail : float
            How strong the fine detail is, relative to the large shapes.
        roughness : float or (float, float), optional
            One value, or the lowest and the highest, from 0 (a mirror) to 1. The default is (0.55,
            0.95).
        metallic : float
            From 0 to 1, where 1 is bare metal.
        exposure, match_color
            As for `recolored`. The other maps do not change.
        width, depth : float, optional
            The tile's real width, and its relief from lowest to highest, in metres. The normals and
            every export follow them. If only the depth is given, the tile is taken to be one metre
            wide.
        axes : {"both", "horizontal", "vertical"}
            The directions in which the colour map repeats.
        threads : int, optional

        Warns
        -----
        UserWarning
            For each of the result's `doubts`.
        """
        controls = Controls(locals())
        wraps, threads = Axes.checked(axes), thread_count(threads)
        material = of_one_image(color)
        material.options = {"axes": axes}
        return material._estimated(controls, wraps, threads, reference=reference_of(match_color))

    @classmethod
    def from_photo(
        cls,
        photo: ArrayLike | FilePath | bytes | BinaryIO,
        shape: Shape | None = None,
        *,
        relief: float = 1.0,
        invert: bool | None = None,
        detail: float = 1.0,
        roughness: float | tuple[float, float] | None = None,
        metallic: float = 0.0,
        exposure: float = 0.0,
        match_color: Reference | None = None,
        width: float | None = None,
        depth: float | None = None,
        **options: Any,
    ) -> Material:
        """Make a tile of a photo, and estimate its height, normals, roughness and occlusion.

        Parameters
        ----------
        photo : array_like, path, bytes or binary file
        shape : (int, int), optional
        relief, invert, detail, roughness, metallic, exposure, match_color, width, depth
            As for `from_color`.
        **options
            Those of `texcore.tile`, such as ``rng``.
        """
        controls, reference = Controls(locals()), reference_of(match_color)
        image, name, origin = _photo(photo, options.get("sample_mask"), "photo")
        size = _size(shape, image.shape)
        # Reduced by a given scale, a tile of a given size holds more of the surface.
        scale = Tiling(options).scale if shape else 1
        down, across = np.divide(size, image.shape[:2]) / scale if scale else (1, 1)
        copy_shape = copy_shape_for(image.shape, (down, across), size)
        _require_memory(size, image.nbytes + memory_for(size, copy_shape))
        material = cls({"color": (tile := photo_tile(image, shape, **options)).image}, name)
        return material._from_tile(tile, origin, controls, options.get("threads"), reference)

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
        weight, lead = SetTiling.height_weight.checked(height_weight), self.lead
        leading, everything = self.maps[lead], self.maps | self.extras
        size = _size(shape, leading.shape)
        # A map keeps its own resolution, unless the tile is to be reduced or it is to fill a size.
        ratios = {
            role: len(image) / len(leading) if not is_plain(image) else 1
            for role, image in everything.items()
        }
        if shape is not None:
            is_reduced = max(np.divide(size, leading.shape[:2])) < 1 and not options.get("scale")
            ratios = {role: 1 if is_reduced else max(ratio, 1) for role, ratio in ratios.items()}
        if options.get("draft"):
            ratios = dict.fromkeys(ratios, 1)
        made = [
            size[0] * size[1] * ratios[role] ** 2 * everything[role][0, 0].nbytes for role in ratios
        ]
        # Rendering and saving each hold about three more copies of the largest map.
        _require_memory(
            size, sum(each.nbytes for each in everything.values()) + sum(made) + 3 * max(made)
        )

        guides = []
        if weight and "height" in self.maps and lead != "height":
            guides = [Map(at_size("height", self.maps["height"], leading.shape), weight)]
        options = (
            FOR_SCANS | options | {"equalize": equalize, "straighten": straighten, "clean": clean}
        )
        # One map that plainly does not tile has all of them mended. A faint seam is only named.
        edges = edges_of_maps(everything)
        worst = Edges.worst(edges.values())
        options["_edges"] = Edges(*(Edge.SEAMLESS if edge else Edge.OPEN for edge in worst))
        elements = options.get("elements", "auto")
        if (
            isinstance(elements, str)
            and elements == "auto"
            and {"height", "normal"} & self.maps.keys()
        ):
            wraps = edges[lead].at_least(Edge.ALIGNED)
            options["elements"] = joints_of(self.maps, wraps, thread_count(threads))
        tile = make_tile(
            leading, shape, maps=guides, rng=rng, threads=threads, progress=progress, **options
        )
        maps = {"color": tile.image} if lead == "color" else {}
        for role in (role for role in everything if role not in maps):
            sized = at_size(
                role,
                everything[role],
                tuple(max(round(n * ratios[role]), 1) for n in leading.shape[:2]),
            )
            maps[role] = at_own_resolution(tile, sized, "opengl" if role == "normal" else None)
            if tile.options["power_of_two"]:
                factor = 2.0 ** round(np.log2(ratios[role]))
                sides = tuple(max(int(side * factor), 1) for side in tile.image.shape[:2])
                maps[role] = at_size(role, maps[role], sides)
        across = tile.findings.coverage[1]
        material = type(self)(
            {role: maps[role] for role in self.maps},
            self.name,
            extras={name: maps[name] for name in self.extras},
            width=self.width and self.width * across,
            # With no width, the depth is a share of it, and must not grow with the tile.
            depth=self.depth if self.width or self.depth is None else self.depth / across,
            aspect=self.aspect
            and self.aspect * leading.shape[0] / leading.shape[1] * tile.findings.aspect,
        )._made_by(tile, self._origin, height_weight=weight, elements=elements)
        closed = Axes.checked(tile.options["axes"]).where(tile.findings._geometry.seamless)
        if all(tile.findings._geometry.seamless) and (
            doubt := seam_doubt(edges, closed, "texcore make-tileable remakes its borders")
        ):
            warnings.warn(doubt, stacklevel=2)
            material.doubts += (doubt,)
        return material

    def completed(self, *, threads: int | None = None) -> Material:
        """A copy with any missing normals, height and occlusion. Its `report` says which were made.

        Normals come from the height and `depth`, a height from the normals, and occlusion from the
        height. If the material has neither normals nor a height, these maps and the roughness are
        estimated from the colour. Existing maps are kept exactly.
        """
        made, material = missing_maps(self._surface(), thread_count(threads)), self._copy()
        maps = self.maps | made.maps
        material.maps = {role: maps[role] for role in ROLES if role in maps}
        material.depth = made.depth
        lines = [f"{role:<10} {source}" for role, source in made.sources.items()]
        material._origin = replace(self._origin, report="\n".join([self.report, *lines]).strip())
        return material

    def recolored(self, *, exposure: float = 0.0, match_color: Reference | None = None) -> Material:
        """A copy with another colour, and the same detail and other maps.

        Parameters
        ----------
        exposure : float
            Brightens the colour by this many stops, after any matching.
        match_color : Material, array_like, path, bytes or binary file, optional
            A picture or a set of maps. The mean and spread of the colours are matched to it. A
            picture of one colour moves only the mean.
        """
        stops, material = Controls.exposure.checked(exposure), self._copy()
        material._recolour(stops, reference_of(match_color))
        return material

    def id_map(self, *, threads: int | None = None) -> Array:
        """A map in which each brick or stone has a random grey, and the joints are black.

        A shader can use it to vary them one by one. Put it in `extras` to save it with the rest.
        """
        lead, wraps = self.maps[self.lead], Axes.checked(self.options.get("axes", "both"))
        joints = self._joints or joints_of(self.maps, wraps, thread_count(threads))
        if not joints.has_elements:
            warnings.warn("no bricks or stones were found, so the id map is black", stacklevel=2)
        return grey_ids(elements_at(joints, (len(lead), lead.shape[1]), wraps))

    def resized(self, shape: Shape | None = None) -> Material:
        """A copy whose maps all have one height and width: by default, those of the `lead` map."""
        size = _size(shape, self.maps[self.lead].shape)
        everything = self.maps | self.extras
        _require_memory(size, size[0] * size[1] * sum(m[0, 0].nbytes for m in everything.values()))
        material = copy(self)
        material.maps = {role: at_size(role, image, size) for role, image in self.maps.items()}
        material.extras = {name: at_size(name, image, size) for name, image in self.extras.items()}
        aspect = self.aspect or self.maps[self.lead].shape[1] / len(self.maps[self.lead])
        material.aspect = (
            None if abs(aspect * size[0] - size[1]) <= 1 and not self.aspect else aspect
        )
        return material

    def mix(
        self,
        other: Material,
        mask: ArrayLike | None = None,
        *,
        share: float = 0.5,
        softness: float = 0.0,
        bias: float = 0.0,
        scale: float = 1.0,
        shape: Shape | None = None,
        rng: Seed = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Material:
        """Blend in another material, using both height maps to keep stones whole at the border.

        If both have a `width`, each keeps its true scale. If not, they are taken to be equally
        wide. A map that only one has gets its usual value in the other, and a missing height is
        estimated. If both materials and the mask tile, so does the result.

        Parameters
        ----------
        other : Material
        mask : array_like, optional
            White, or any colour on black, where `other` goes. Where the mask is 30% grey, `other`
            covers 30% of the surface. The mask is stretched over the result.
        share : float
            With no mask, the share of the area that `other` covers, in natural patches.
        softness : float
            From 0, a crisp border between whole stones, to 1, a wide fade, as moss and dust have.
        bias : float
            From -1, where `other` fills the hollows first, as grass does in paving, to 1, where it
            covers the tops first, as snow does.
        scale : float
            Enlarges `other` by this factor.
        shape : (int, int), optional
            By default the mask's, enlarged to the materials' size if it is smaller. A material that
            does not fill it is grown.
        rng, threads, progress
            As for `texcore.quilt`.
        """
        options = Mixing(locals())
        from texcore.materials.mixing.mix import mixed

        if not isinstance(other, Material):
            raise InputTypeError(f"other must be a Material, got {type(other).__name__}")
        run = Run("tuned", rng, threads, progress)
        maps, width, depth, (across, down) = mixed(self, other, options, run)
        extras = {name: maps.pop(name) for name in list(maps) if name not in ROLES}
        result, inches = (
            Material(maps, extras=extras, width=width, depth=depth),
            self._origin.inches,
        )
        result._origin = Origin(
            inputs=(*self.inputs, *other.inputs),
            inches=inches and (inches[0] * across, inches[1] * down),
        )
        result.options = options.values | {"shape": maps["color"].shape[:2], "rng": run.seed}
        return result

    def save(
        self, path: FilePath, *, layout: str = "separate", pack: Mapping[str, str] | None = None
    ) -> list[str]:
        """Write a folder, a .zip or a .glb atomically, and return the files' names.

        The material's own inputs are never replaced. Any other file in the way that texcore did
        not write is kept, with .bak added to its name.

        Parameters
        ----------
        path : path
        layout : {"separate", "unreal", "unity", "godot", "terrain3d"}
            How the maps are packed into files.
        pack : dict, optional
            Files of your own, such as ``{"ORH": "occlusion,roughness,height"}``. A channel is a
            role, "smoothness", "depth", "0" or "1". "color", "normal" and "normal-dx" take three.
        """
        from texcore.materials.export.saving import save

        return save(export_of(self, path, layout, pack), path, self.inputs)

    def preview(self) -> Array:
        """An RGB picture of the material, lit and repeated. A notebook shows it too."""
        from texcore.materials.export.preview import lit_preview

        return lit_preview(self.maps, Dimensions.checked(self.aspect, self.width, self.depth))

    def _copy(self) -> Material:
        material = copy(self)
        material.maps, material.extras = dict(self.maps), dict(self.extras)
        material.options = dict(self.options)
        return material

    def _surface(self) -> Surface:
        return Surface(
            checked_maps(self.maps),
            Dimensions.checked(self.aspect, self.width, self.depth),
            Axes.checked(self.options["axes"]) if "axes" in self.options else None,
            self.findings.coverage if self.findings else (1, 1),
        )

    def _recolour(self, stops: float, reference: Material | None) -> None:
        wanted = reference.maps if reference else None
        self.maps["color"], doubts = recoloured(self.maps, stops, wanted)
        for doubt in doubts:
            warnings.warn(doubt, stacklevel=3)
        self.doubts = (*(each for each in self.doubts if each.kind != "exposure"), *doubts)
        if reference:
            self._origin = replace(self._origin, inputs=(*self.inputs, *reference.inputs))

    def _from_tile(
        self,
        tile: Tile,
        origin: Origin,
        controls: Controls,
        threads: int | None,
        reference: Material | None = None,
    ) -> Material:
        size, photo = _size(None, tile.image.shape), tile._exemplar_shapes[0]
        return self._made_by(tile, origin)._estimated(
            controls,
            Axes.checked(tile.options["axes"]),
            thread_count(threads),
            copy_shape_for(photo, tile.findings.coverage, size),
            reference,
        )

    def _estimated(
        self,
        controls: Controls,
        axes: Axes,
        threads: int,
        copy_shape: Shape | None = None,
        reference: Material | None = None,
    ) -> Material:
        found = estimate(
            visible_colour(self.maps),
            controls,
            axes=axes,
            threads=threads,
            copy_shape=copy_shape,
            aspect=self.aspect,
            joints=self._joints,
        )
        self._joints = found.joints
        for doubt in found.doubts:
            warnings.warn(doubt, stacklevel=3)
        self.maps = checked_maps({**self.maps, **found.maps})
        self.width = controls.width
        self.depth = found.relief * (self.width or 1) if controls.depth is None else controls.depth
        self.doubts += found.doubts
        self._recolour(controls.exposure, reference)
        self.options |= controls.values | ({"match_color": reference} if reference else {})
        return self

    def _made_by(self, tile: Tile, origin: Origin, **own_options: Any) -> Material:
        down, across = tile.findings.coverage
        inches = origin.inches and (origin.inches[0] * across, origin.inches[1] * down)
        self._origin, self.findings = replace(origin, inches=inches), tile.findings
        self.doubts, self._joints = tile.findings.doubts, tile.findings._given_joints
        self.options = {k: v for k, v in tile.options.items() if k != "maps"} | own_options
        if self.aspect is None and tile.options["power_of_two"]:
            self.aspect = tile.findings.aspect
        return self

    def __repr__(self) -> str:
        size = size_text(self.maps["color"].shape)
        return f"<Material {self.name or 'without a name'}, {size}: {', '.join(self.maps)}>"

    def _repr_png_(self) -> bytes:
        return files.png_bytes(self.preview())


@dataclass(frozen=True)
class PhotoFile(os.PathLike[str]):
    """A path whose picture has been read, so that it need not be decoded again."""

    path: str
    picture: Picture

    @classmethod
    def read(cls, path: FilePath) -> PhotoFile:
        return cls(os.fsdecode(path), files.read_picture(path))

    def __fspath__(self) -> str:
        return self.path


def of_one_image(color: Any) -> Material:
    """A material that has only this colour map, from an array or a file."""
    image, name, origin = _photo(color, None, "color")
    material = Material({"color": image}, name)
    material._origin = origin
    return material


def reference_of(other: Reference | None) -> Material | None:
    """What `match_color` names, as a material."""
    if other is None:
        return None
    if isinstance(other, str | os.PathLike) and is_set(os.fsdecode(other)):
        other = Material.read(other)
    material = other if isinstance(other, Material) else of_one_image(other)
    require_visible(material.maps)
    return material


def photo_tile(image: Array, shape: Shape | None = None, **options: Any) -> Tile:
    """The first half of `Material.from_photo`, which the artist's controls do not change."""
    return make_tile(image, shape, _multiple=BLOCK, **options)


def material_of(tile: Tile, controls: Controls) -> Material:
    """Its second half."""
    return Material({"color": tile.image})._from_tile(tile, Origin(), controls, None)


def with_size(material: Material, given: Dimensions) -> Material:
    """Gives the material any true width or depth that the user has stated."""
    if given.width and material.depth is not None and not material.width:
        material.depth *= given.width  # it was a share of the width
    material.width = given.width or material.width
    material.depth = material.depth if given.depth is None else given.depth
    return material


def _photo(photo: Any, sample_mask: Any, what: str) -> tuple[Array, str | None, Origin]:
    """Its pixels, in sRGB if it is a file, and the name and origin of a material made from it."""
    name, inputs = None, []
    if isinstance(photo, str | os.PathLike):
        photo = photo if isinstance(photo, PhotoFile) else PhotoFile.read(photo)
        picture, name, inputs = photo.picture, name_of(photo.path), [os.path.abspath(photo.path)]
        if role := role_in_alpha(photo.path, picture.pixels):
            message = f"the alpha of {photo.path} is taken as opacity, though it is named as {role}"
            warnings.warn(f"{message}: Material.read takes it as named", stacklevel=3)
    elif isinstance(photo, bytes) or hasattr(photo, "read"):
        content = photo if isinstance(photo, bytes) else photo.read()
        picture = files.decode_picture(content, f"the {what}")
    else:
        return _known(as_pixels(photo, what), sample_mask, what), None, Origin()
    pixels = _known(picture.pixels, sample_mask, name or f"the {what}")
    origin = Origin(inputs=tuple(inputs), inches=inches_of(picture))
    return to_srgb(replace(picture, pixels=pixels)), name, origin


def _known(pixels: Array, sample_mask: Any, name: str) -> Array:
    usable = None
    if sample_mask is not None and not isinstance(sample_mask, str):
        usable = as_mask(sample_mask, pixels.shape, "sample_mask", name)
    return with_known_white(without_missing(pixels, usable, name), name)


def export_of(
    material: Material, path: FilePath, layout: str, pack: Mapping[str, str] | None
) -> Export:
    """The one check before writing, since a user may have changed the maps since they were made."""
    from texcore.materials.export.export import Export
    from texcore.materials.export.layouts import ENGINE_LAYOUTS, checked_pack
    from texcore.materials.export.needed import with_needed_maps
    from texcore.materials.export.saving import safe_name

    surface, extras = material._surface(), checked_extras(material.extras)
    export = Export(
        {**surface.maps, **extras},
        surface.dimensions,
        safe_name(name_of(os.fsdecode(path)) if material.name is None else material.name),
        checks.one_of("layout", layout, ENGINE_LAYOUTS),
        checked_pack(pack, extras),
        material._origin.inches,
    )
    return with_needed_maps(export, surface)


def _size(shape: Shape | None, own: tuple[int, ...]) -> Shape:
    return (own[0], own[1]) if shape is None else checks.output_shape(shape, ())


def _require_memory(size: Shape, need: float) -> None:
    require_memory(int(need), f"a material of {size_text(size)}", "ask for a smaller one")
