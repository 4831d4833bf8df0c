"""What each channel of a file holds. Reading, writing, `roles` and `pack` all use these words."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

ROLES = ("color", "normal", "height", "roughness", "occlusion", "metallic", "opacity", "emission")
COLOURS = "color", "emission"
TRIPLES = (*COLOURS, "normal")  # these take three channels
LETTERS = "rgba"


class Channel(NamedTuple):
    role: str  # or "0" or "1", for a channel that holds nothing
    inverted: bool = False


Packing: TypeAlias = tuple[Channel, ...]

_WORDS = {role: (Channel(role),) * 3 for role in TRIPLES} | {
    "normal-dx": (Channel("normal"), Channel("normal", True), Channel("normal")),
    "smoothness": (Channel("roughness", True),),
    "gloss": (Channel("roughness", True),),
    "depth": (Channel("height", True),),
    "bump": (Channel("height"),),
}
# The packed files that have a name of their own.
PACKED = {
    "orm": "occlusion,roughness,metallic",
    "rma": "roughness,metallic,occlusion",
    "mra": "metallic,roughness,occlusion",
    "ord": "occlusion,roughness,height",
    "ort": "occlusion,roughness,translucency",
    "metallic_roughness": "0,roughness,metallic",  # glTF's, in whichever order it is named
    "metallic_smoothness": "metallic,0,0,smoothness",
    "mask": "metallic,occlusion,1,smoothness",
    "color_opacity": "color,opacity",
}
KINDS = (*ROLES, "gloss", "smoothness", "normal-dx", *PACKED, "bump", "depth")  # the better first


def packing_of(kind: str) -> Packing:
    """From a kind of file, or words such as "normal-dx,smoothness". Other words are grey maps."""
    words = (word.strip() for word in PACKED.get(kind, kind).split(","))
    return tuple(channel for word in words for channel in _WORDS.get(word, (Channel(word),)))


def words_of(packing: Packing) -> str:
    """The reverse of `packing_of`."""
    if not packing:
        return ""
    known = (word for word, channels in _WORDS.items() if packing[: len(channels)] == channels)
    word = next((word for word in known if word != "bump"), packing[0].role)
    return ",".join(filter(None, [word, words_of(packing[len(packing_of(word)) :])]))


def roles_in(packing: Packing) -> list[str]:
    return list(dict.fromkeys(role for role, _ in packing if role not in ("0", "1")))


def packed_as_named(kinds: list[str]) -> str | None:
    """The words for a file whose name has these kinds in a row, or None if that is unclear."""
    if set(kinds) == {"metallic", "roughness"}:
        return "metallic_roughness"
    if set(kinds) == {"metallic", "gloss"}:
        return "metallic_smoothness"
    if len(kinds) == 2 and "specular" in kinds and "gloss" in kinds:
        return "specular,specular,specular,gloss"
    words = ",".join(sorted(kinds, key=lambda kind: kind not in TRIPLES))
    packing = packing_of(words)
    is_clear = len(packing) <= 4 and len(roles_in(packing)) == len(kinds)
    return words if is_clear and not PACKED.keys() & kinds else None
