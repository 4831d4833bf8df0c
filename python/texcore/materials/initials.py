"""A last letter that may name the colour or another map: rock_d is diffuse, or displacement."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence

import numpy as np

from texcore.materials.file_names import FileName
from texcore.materials.maps import without_alpha
from texcore.materials.roles import MapFile, is_picture
from texcore.pixels.conversion import white_of
from texcore.runtime.types import Array

# What each means in a grey file. A may be alpha or ambient occlusion, and C cavity or curvature.
_IF_GREY = {"d": "height", "b": "bump", "a": None, "c": None}
_LEAST_COLOUR = 0.005  # of white, on average: lossy formats tint a grey a little


def is_doubtful(name: FileName) -> bool:
    return bool(name.words) and name.words[-1] in _IF_GREY


def with_initials_settled(
    named: list[MapFile], paths: Sequence[str], given: str | None, pixels: Callable[[str], Array]
) -> list[MapFile]:
    """Such a file is not the colour map if it is grey, and another picture can be that map.

    `given` is the file that the user named as the colour map.
    """
    for file in [each for each in named if each.kind == "color" and is_doubtful(each.name)]:
        rivals = [each for each in named if "color" in each.roles and each != file]
        bare = (FileName.of(path) for path in paths if is_picture(path))
        rivals = rivals or [MapFile(n, "color") for n in bare if n.words == file.name.words[:-1]]
        if file.path == given or not (rivals or given) or not looks_grey(pixels(file.path)):
            continue
        if not given:
            certain = [
                each
                for each in rivals
                if (each in named and not is_doubtful(each.name))
                or not looks_grey(pixels(each.path))
            ]
            if not certain:
                message = f"{file.path} is taken as the colour map, though it is grey"
                warnings.warn(
                    f"{message}: if {rivals[0].path} is the colour map, name it for the role color",
                    stacklevel=2,
                )
                continue
            if bare_rivals := [each for each in certain if each not in named]:
                message = f"{file.path} is grey, so {bare_rivals[0].path} is the colour map"
                warnings.warn(
                    f"{message}: if that is wrong, name the right file for the role color",
                    stacklevel=2,
                )
                named = [*named, *bare_rivals]
        named = [each for each in named if each != file]
        kind = _IF_GREY[file.name.words[-1]]
        if kind and not any("height" in each.roles for each in named):
            named.append(file._replace(kind=kind))
    return named


def looks_grey(image: Array) -> bool:
    sample = np.atleast_3d(without_alpha(image[::4, ::4]))
    return bool(np.ptp(sample, axis=2).mean(dtype=np.float64) <= _LEAST_COLOUR * white_of(image))
