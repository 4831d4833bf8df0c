"""What a file says about the meaning of its values."""

from __future__ import annotations

from dataclasses import dataclass

_NAMES = {
    "gamma": "gamma",
    "srgb_intent": "sRGB",
    "chromaticities": "chromaticities",
    "cicp": "cICP",
    "premultiplied": "premultiplied alpha",
}


@dataclass(frozen=True)
class ColourTags:
    profile: bytes | None = None  # ICC
    gamma: float | None = None  # the encoding exponent, such as 0.45455
    srgb_intent: int | None = None
    chromaticities: tuple[float, ...] | None = None  # x and y of red, green, blue and white
    cicp: bytes | None = None  # the four code points of ITU-T H.273
    premultiplied: bool = False  # only EXR's values are left so, since they may be data

    def besides_profile(self) -> list[str]:
        """The names of the tags that are set, other than the ICC profile."""
        plain = ColourTags()
        return [name for key, name in _NAMES.items() if getattr(self, key) != getattr(plain, key)]


def profile_describes(profile: bytes, channels: int) -> bool:
    """Whether the colour space in an ICC header is that of pixels with this many channels."""
    return profile[16:20] == (b"GRAY" if channels < 3 else b"RGB ")
