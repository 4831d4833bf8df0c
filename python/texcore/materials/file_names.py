"""The words in the name of a map's file, and what each of them may mean."""

from __future__ import annotations

import posixpath
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from texcore.materials.channels import packed_as_named

Words: TypeAlias = tuple[str, ...]

# Each kind of file, and the words that name it. A word may be split, as in Base_Color.
_NAMES = {
    "color": "color colour col clr basecolor basecolour basecol albedo alb diff dif "
    "diffuse diffusecolor albedotransparency",
    "color_opacity": "alphamasked",
    "emission": "emission emissive emit emissioncolor emissivecolor glow",
    "depth": "depth",
    "normal": "normal normals nor nrm norm nml nmap",
    "height": "height hgt ht disp displ displace displacement",
    "bump": "bump",
    "roughness": "roughness rough rgh",
    "gloss": "gloss glossiness smoothness",
    "occlusion": "ao ambientocclusion occlusion occ mixedao",
    "metallic": "metallic metalness metal metalic mtl",
    "opacity": "opacity alpha transparency opacitymask alphamask",
    "orm": "orm arm aorm",
    "rma": "rma rmao",
    "mra": "mra mrao",
    "ord": "ord ordp",
    "ort": "ort",
    "mask": "mask",
}
KIND_OF_WORD = {word: kind for kind, words in _NAMES.items() for word in words.split()}
# These count only at the end of a name, as in T_Rock_N.
_INITIALS = {"bc": "color", "d": "color", "c": "color", "n": "normal", "h": "height"}
_INITIALS |= {"r": "roughness", "m": "metallic", "o": "occlusion", "e": "emission"}
_INITIALS |= {"bo": "color_opacity", "mr": "metallic_roughness", "dpr": "height,roughness"}
_LAST_RESORTS = {"a": "color", "b": "color", "base": "color"}  # A may be alpha too, and B bump

PREVIEW_WORDS = {"preview", "previews", "thumb", "thumbs", "thumbnail", "render", "renders"}
PREVIEW_WORDS |= {"sphere", "cube", "flat"}
_UNUSED = (
    "specular spec refl reflection cavity curvature "
    "translucency transmission sss subsurface scattering fuzz sheen coat bent world object id "
    "detail anisotropy"
)
UNUSED_WORDS = PREVIEW_WORDS | set(_UNUSED.split())

CONVENTION_OF_WORD = dict.fromkeys(("gl", "ogl", "opengl"), "opengl")
CONVENTION_OF_WORD |= dict.fromkeys(("dx", "directx"), "directx")
_FILLERS = {"map", "png", "jpg", "jpeg", "exr", "tif", "tiff", "tga", "srgb", "raw", "linear"}
# A colour space or a UDIM number at the end, as Substance Painter and Blender put them.
_ENDING = re.compile(
    r"(?i)([\W_]+(10\d\d(?<!1024)|utility|texture(?<=srgb - texture)|aces(cg)?"
    r"|non[\W_]?colou?r|data|lin|rec709|srgb|raw|linear))+$"
)
_VARIANT = re.compile(r"(?i)(?<![a-z])var(iant|iation)?[ _-]?(\d+)")
_RESOLUTION = re.compile(r"(?<![^\W_])(?:(\d\d?)k|(512|1024|2048|4096|8192)(?:x\d+|px)?)(?![^\W_])")
_DEPTHS = ("8", "16", "32")
_LONGEST_PHRASE = 3
_JOINED_ENDING = re.compile(
    "(.*?)({})?({})?(map)?".format(
        "|".join(word for word in KIND_OF_WORD if len(word) > 4 or word == "nor"),
        "|".join(CONVENTION_OF_WORD),
    )
)


class Reading(NamedTuple):
    """One way to understand a name: as this kind of map, of the material with that name."""

    kind: str | None  # as `packing_of` takes it, or None for a map with no role, such as specular
    material: Words
    depth: int = 0  # in bits, if the name gives it; -1 ranks below a name that does not


@dataclass(frozen=True)
class FileName:
    path: str
    words: Words  # of its folders and its stem, without resolutions, formats and conventions
    readings: tuple[Reading, ...]  # the likeliest first
    resolution: int  # in pixels, or 0
    convention: str | None
    variant: int = 0

    @classmethod
    def of(cls, path: str) -> FileName:
        folder, stem = posixpath.split(posixpath.splitext(unicodedata.normalize("NFC", path))[0])
        variant = int(found[2]) if (found := _VARIANT.search(stem)) else 0
        stem = re.sub(r"(?i)(?<=[\W_])b-o$", "bo", _ENDING.sub("", _VARIANT.sub("", stem)))
        sizes = _RESOLUTION.findall(f"{folder}/{stem}".lower())
        resolution = int(sizes[-1][1] or 1024 * int(sizes[-1][0])) if sizes else 0
        outer, own = _words(folder), _words(stem)
        named = [CONVENTION_OF_WORD[word] for word in outer + own if word in CONVENTION_OF_WORD]
        outer, own = (
            tuple(word for word in words if word not in CONVENTION_OF_WORD and word not in _FILLERS)
            for words in (outer, own)
        )
        parts = re.split(r"(?:map)?(?:[\W_]+|$)", stem.lower())
        readings = [
            reading._replace(material=outer + reading.material)
            for reading in _readings(own, ends_apart=bool(own) and own[-1] in parts)
        ]
        if outer and (kind := KIND_OF_WORD.get("".join(_words(posixpath.basename(folder))))):
            inner = len(_words(posixpath.basename(folder)))  # Normal/rock.png
            readings.append(Reading(kind, outer[:-inner] + own))
        convention = named[-1] if named else None
        return cls(path, outer + own, tuple(readings), resolution, convention, variant)


def _words(text: str) -> Words:
    text = re.sub(r"(?i)(open)[ _-]?(gl)|(direct)[ _-]?(x)", lambda m: f" {_joined(m)} ", text)
    text = re.sub(r"(?i)(?<![a-z])(srgb|ordp)|(?<=\d)bits?|lod0", r" \1 ", text)
    text = re.sub(_RESOLUTION.pattern, " ", text, flags=re.IGNORECASE)
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", text)
    words: list[str] = []
    for word in re.findall(r"\d+|[^\W\d_]+", text.lower()):
        words += _split(word)
    return tuple(words)


def _split(word: str) -> list[str]:
    """Parts the roles from the end of a word such as wallmetallicroughnessmap."""
    match = None if word in KIND_OF_WORD else _JOINED_ENDING.fullmatch(word)
    if not (match and (match[2] or match[4])):
        return [word]
    return [*(_split(match[1]) if match[1] else ()), *filter(None, match.groups()[1:])]


def _joined(match: re.Match[str]) -> str:
    return "".join(filter(None, match.groups())).lower()


def _readings(words: Words, ends_apart: bool) -> list[Reading]:
    """From the last word to the first, since a role usually follows the material's name."""
    readings = []
    if ends_apart and words[-1] in _INITIALS:
        readings.append(Reading(_INITIALS[words[-1]], words[:-1]))
    elif ends_apart and words[-1] in _LAST_RESORTS:
        readings.append(Reading(_LAST_RESORTS[words[-1]], words[:-1], depth=-1))
    for stop in range(len(words), 0, -1):
        for start in range(max(stop - _LONGEST_PHRASE, 0), stop):
            phrase, before, after = "".join(words[start:stop]), words[:start], words[stop:]
            if phrase in KIND_OF_WORD or phrase in UNUSED_WORDS:
                kind = KIND_OF_WORD.get(phrase)
                if after and after[0] in _DEPTHS:
                    readings.append(Reading(kind, before + after[1:], int(after[0])))
                readings.append(Reading(kind, before + after))
                if kind and after and after[0].isdigit() and len(after[0]) == 1:  # col_1
                    readings.append(Reading(kind, before + after[1:], -int(after[0])))
    for start in range(len(words)):
        for kinds, stop in _kinds_from(words, start):
            if len(kinds) > 1 and (packed := packed_as_named(kinds)):
                readings.append(Reading(packed, words[:start] + words[stop:]))
    return readings


def _kinds_from(words: Words, start: int) -> Iterator[tuple[list[str], int]]:
    """Each run of role words that begins here, and where it stops."""
    for stop in range(start + 1, min(start + _LONGEST_PHRASE, len(words)) + 1):
        phrase = "".join(words[start:stop])
        if kind := "specular" if phrase in ("specular", "spec") else KIND_OF_WORD.get(phrase):
            yield [kind], stop
            yield from (
                ([kind, *more], end) for more, end in _kinds_from(words, stop) if len(more) < 4
            )
