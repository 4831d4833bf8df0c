"""The photo or the set of maps that the studio has open."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import texcore
from texcore import files
from texcore.elements.finding import elements_at
from texcore.files.colour_tags import ColourTags
from texcore.files.srgb import to_srgb
from texcore.imageops.fitting import resized_image
from texcore.materials.maps import at_size
from texcore.materials.sources import is_set, name_of
from texcore.materials.stones import joints_of
from texcore.pixels.arrays import channel_count, require_finite
from texcore.pixels.axes import NO_AXES
from texcore.runtime.errors import InputError
from texcore.runtime.threads import thread_count
from texcore.runtime.types import Array, Shape
from texcore.studio import pictures
from texcore.studio.workspace import NOT_ON_WINDOWS

_SHOWN_SIDE, _DETAILED_SIDE, _ELEMENTS_SIDE = 1400, 4200, 700


@dataclass(frozen=True, eq=False)
class Source:
    path: Path
    argument: str  # what a command that we show calls it
    image: Array  # the photo, or the set's colour map
    tags: ColourTags | None
    material: texcore.Material | None
    shown: Array  # a smaller copy in 8-bit sRGB
    detailed: bytes  # the file of a larger one, to zoom into
    is_offered: bool  # as a download, since the user has no such file
    warnings: tuple[str, ...] = ()  # from reading it

    @classmethod
    def read(cls, path: Path, argument: str | None = None, is_offered: bool = False) -> Source:
        material, tags, argument = None, None, argument or path.name
        if is_set(str(path)):
            material = texcore.Material.read(path)
            image = at_size("color", material.maps["color"], material.maps[material.lead].shape)
        else:
            picture = files.read_picture(path)
            require_finite(picture.pixels, str(path))
            if (count := channel_count(picture.pixels)) > 4:
                raise InputError(
                    f"cannot show {path}: it has {count} channels, and a photo has 1 to 4"
                )
            image, tags = picture.pixels, picture.tags
            if image.dtype.kind == "f":  # linear light
                image, tags = to_srgb(picture), None
        step = max(max(image.shape[:2]) // (4 * _SHOWN_SIDE), 1)
        small = pictures.in_srgb(image[::step, ::step])
        shown = pictures.in_srgb(
            resized_image(small, pictures.fitted(image.shape, _SHOWN_SIDE)), tags
        )
        large = resized_image(small, pictures.fitted(small.shape, _DETAILED_SIDE))
        detailed = pictures.compact(pictures.in_srgb(large, tags))
        return cls(path.absolute(), argument, image, tags, material, shown, detailed, is_offered)

    @property
    def shape(self) -> Shape:
        return self.image.shape[0], self.image.shape[1]

    @cached_property
    def elements(self) -> Array:
        """Numbered as `find_elements` does, at about the size at which they are found."""
        maps = self.material.maps if self.material else {"color": self.shown}
        joints = joints_of(maps, NO_AXES, thread_count())
        return elements_at(joints, pictures.fitted(self.shape, _ELEMENTS_SIDE), NO_AXES)

    @property
    def stem(self) -> str:
        """What downloads' names begin with. A browser would change some characters itself."""
        return re.sub(f"[{NOT_ON_WINDOWS}]", "_", name_of(str(self.path)))
