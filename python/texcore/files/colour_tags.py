"""What a file says about the meaning of its values, and how much of that a format can hold."""

from __future__ import annotations

from dataclasses import dataclass, replace

from texcore.files.formats import EXR, PNG, Format, profile_describes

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


def fit_tags(tags: ColourTags, channels: int, file_format: Format) -> tuple[ColourTags, list[str]]:
    """The tags that a file will hold, and a warning's text for each loss."""
    losses = []
    if tags.profile and (loss := _profile_loss(tags.profile, channels, file_format)):
        losses.append(loss)
        tags = replace(tags, profile=None)
    if file_format is PNG:
        storable = all(0 <= value <= 1 for value in tags.chromaticities or ())
        chromaticities = tags.chromaticities if storable else None
        kept = replace(tags, chromaticities=chromaticities, premultiplied=False)
    elif file_format is EXR:
        linear = tags.gamma if tags.gamma == 1 else None  # which EXR is without saying so
        kept = ColourTags(None, linear, None, tags.chromaticities, premultiplied=tags.premultiplied)
    elif tags.srgb_intent is not None and not tags.cicp and _holds_srgb(channels, file_format):
        return ColourTags(tags.profile or _srgb_profile()), losses
    elif tags.profile and not tags.cicp:  # viewers prefer a profile to gamma and chromaticities
        return ColourTags(tags.profile), losses
    else:
        kept = ColourTags(tags.profile)
    if dropped := [name for name in tags.besides_profile() if name not in kept.besides_profile()]:
        keeper = "EXR" if set(dropped) <= {"chromaticities", "premultiplied alpha"} else "PNG"
        losses.append(f"{tag_loss(dropped)}; {keeper} would keep that")
    return kept, losses


def tag_loss(names: list[str]) -> str:
    what = f"{' and '.join(names)} colour tag{'s' if len(names) > 1 else ''}"
    return f"cannot hold the {what}, so the colours may be shown differently"


def _holds_srgb(channels: int, file_format: Format) -> bool:
    return channels >= 3 and file_format.holds_profile


def _srgb_profile() -> bytes:
    from PIL import ImageCms

    profile = bytes(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    # A fixed date of creation, so that one seed gives one file.
    return profile[:24] + b"\x07\xd0\0\1\0\1" + bytes(6) + profile[36:]


def _profile_loss(profile: bytes, channels: int, file_format: Format) -> str | None:
    if not file_format.holds_profile:
        return "cannot hold the ICC profile, so it was dropped; PNG or TIFF would keep it"
    if not profile_describes(profile, channels):
        kind = "grey" if channels < 3 else "RGB"
        return f"stores these pixels as {kind} and the ICC profile is not, so it was dropped"
    return None
