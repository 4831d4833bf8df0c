"""The checked inputs that patches come from: images, their masks and maps, and their turns."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from texcore.imageops.fitting import fitted_map
from texcore.imageops.periodicity.pattern import Pattern
from texcore.options.patches import Sampling
from texcore.patches.atlas import AtlasEntry
from texcore.pixels.arrays import as_pixels, is_image_list
from texcore.pixels.conversion import in_common_form
from texcore.pixels.masks import as_mask, bounds, nearest_set
from texcore.pixels.missing import without_missing
from texcore.pixels.normals import check_convention
from texcore.pixels.transparency import looks_erased, opaque_pixels
from texcore.runtime import checks
from texcore.runtime.errors import InputError, InputTypeError
from texcore.runtime.types import Array, Shape

Images: TypeAlias = "ArrayLike | Sequence[ArrayLike]"
Masks: TypeAlias = "ArrayLike | str | Sequence[ArrayLike | str | None] | None"
Maps: TypeAlias = "Sequence[Map | ArrayLike]"
Augment: TypeAlias = "str | bool | None"

NAMED_MASKS = ("opaque", "all")

# Each is a list of (quarter turns, mirrored).
_WAYS = {
    "mirror": [(0, False), (0, True)],
    "flips": [(0, False), (0, True), (2, False), (2, True)],
    "turns": [(turns, False) for turns in range(4)],
    "all": [(turns, flipped) for turns in range(4) for flipped in (False, True)],
}


@dataclass(frozen=True, eq=False)
class Map:
    """Another map of a material, to take part in the matching.

    Parameters
    ----------
    image : array_like, or a list with one for each exemplar
        With any type and channels, and any resolution that has the exemplar's proportions.
    weight : float
        Its variance in the matching, as a multiple of the exemplar's.
    normal : {"opengl", "directx"}, optional
        Marks a normal map, whose vectors turn with their patches.
    """

    image: Any
    weight: float = 1.0
    normal: str | None = None


@dataclass(frozen=True)
class Exemplars:
    images: list[Array]
    masks: list[Array | None]
    maps: list[Map]  # each with a list of arrays
    augment: str | None
    depth: Array | None = None  # of each pixel of the only image inside its object, from 0 to 1
    pattern: Pattern | None = None  # of that image, if it is already known

    @classmethod
    def checked(
        cls,
        images: list[Array],
        sample_mask: Masks,
        augment: Augment,
        maps: Maps,
        name: str | None = "exemplar",
    ) -> Exemplars:
        """`name` is what an error calls the images. With None, their values are not checked."""
        shapes = [image.shape[:2] for image in images]
        if sample_mask is None or isinstance(sample_mask, str):
            sample_mask = [sample_mask] * len(images)
        paired = _paired(sample_mask, shapes, "sample_mask")
        masks = [
            _checked_mask(mask, image, owner)
            for image, (mask, _, owner) in zip(images, paired, strict=True)
        ]
        if all(mask is not None and not mask.any() for mask in masks):
            raise InputError("sample_mask leaves nothing to sample: white marks what may be copied")
        if name:
            images = [
                without_missing(image, mask, f"{name} {i}" if len(images) > 1 else name)
                for i, (image, mask) in enumerate(zip(images, masks, strict=True))
            ]
        if augment is None or isinstance(augment, bool):
            augment = "all" if augment else None
        else:
            augment = Sampling.augment.checked(augment)
        return cls(images, masks, checked_maps(maps, shapes), augment)

    def entries(self, first_number: int = 0) -> list[AtlasEntry]:
        """What a mask excludes is never read: the nearest usable pixel stands in for it."""
        entries = []
        for number, (image, mask) in enumerate(
            zip(self.images, self.masks, strict=True), first_number
        ):
            if mask is None:
                entries += self.augmented(AtlasEntry.whole(number, image.shape))
            elif mask.any():
                crop = bounds(mask)
                entry = AtlasEntry(
                    number, *crop, usable=mask[crop], nearest_valid=nearest_set(mask[crop], crop)
                )
                entries += self.augmented(entry)
        return entries

    def visible(self) -> list[Array]:
        """The images, or in one column the pixels of each that its mask allows."""
        return [
            image if mask is None else image[mask][:, None]
            for image, mask in zip(self.images, self.masks, strict=True)
        ]

    def augmented(self, entry: AtlasEntry) -> list[AtlasEntry]:
        ways = _WAYS.get(self.augment or "", [(0, False)])
        return [replace(entry, turns=turns, flipped=flipped) for turns, flipped in ways]

    def options(self) -> dict[str, Any]:
        masked = any(mask is not None for mask in self.masks)
        masks = self.masks if len(self.masks) > 1 else self.masks[0]
        return {
            "sample_mask": masks if masked else None,
            "augment": self.augment,
            "maps": tuple(self.maps),
        }


def _checked_mask(mask: Any, image: Array, owner: str) -> Array | None:
    if mask is None and looks_erased(image):
        warnings.warn(
            f"{owner} has large transparent areas, which will be copied as holes. Leave them "
            'out with sample_mask="opaque" (--sample-mask opaque), or keep them with "all"',
            stacklevel=2,
        )
    return usable_pixels(mask, image, owner)


def usable_pixels(mask: Any, image: Array, owner: str) -> Array | None:
    """What one exemplar's sample mask allows. None for everything."""
    if mask is None:
        return None
    if isinstance(mask, str) and mask in NAMED_MASKS:
        opaque = opaque_pixels(image)
        return None if mask == "all" or opaque.all() else opaque
    return as_mask(mask, image.shape, "sample_mask", owner)


def as_images(exemplar: Images, name: str = "exemplar") -> list[Array]:
    """One image or a list of them, as a list with one type and one number of channels.

    Their values are checked later, along with their masks.
    """
    given: Any = exemplar
    if not is_image_list(given):
        return [as_pixels(given, name)]
    if not given:
        raise InputError(f"{name} is an empty list")
    return in_common_form([as_pixels(image, f"{name} {i}") for i, image in enumerate(given)], name)


def maps_of(images: Images, shapes: Sequence[Shape], name: str) -> list[Array]:
    """One map for each exemplar. Their values are checked later, where they are read."""
    maps = []
    for image, shape, owner in _paired(images, shapes, name):
        maps.append(fitted_map(as_pixels(image, name), shape, name, owner))
    return in_common_form(maps, name)


def checked_maps(maps: Maps, shapes: Sequence[Shape]) -> list[Map]:
    if not isinstance(maps, list | tuple):
        raise InputTypeError(
            f"maps must be a list of images or texcore.Map, got {type(maps).__name__}"
        )
    checked = []
    for i, item in enumerate(maps):
        given = item if isinstance(item, Map) else Map(item)
        images = maps_of(given.image, shapes, f"map {i}")
        weight = checks.real_number(f"map {i}'s weight", given.weight, 0, 1e6)
        checked.append(Map(images, weight, check_convention(given.normal, images[0])))
    return checked


def _paired(value: Any, shapes: Sequence[Shape], name: str) -> list[tuple[Any, Shape, str]]:
    """Each item, with the shape and the name of its exemplar."""
    items = value if is_image_list(value) else [value]
    if len(items) != len(shapes):
        raise InputError(
            f"{name} needs one image for each of {len(shapes)} exemplars, and has {len(items)}"
        )
    owners = ["the exemplar"] if len(items) == 1 else [f"exemplar {i}" for i in range(len(items))]
    return list(zip(items, shapes, owners, strict=True))
