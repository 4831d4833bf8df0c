"""Fitting pixels to what a format can hold, and saying what that loses."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np

from texcore.files.bands import StoredImage, row_bands, value_range
from texcore.files.colour_tags import ColourTags, profile_describes
from texcore.files.file_format import Format
from texcore.pixels.arrays import cast_like
from texcore.runtime.types import Array

Converter: TypeAlias = Callable[[Array], Array]


def fit_to_format(
    pixels: Array, tags: ColourTags, file_format: Format
) -> tuple[StoredImage, ColourTags, list[str]]:
    """Return an (H, W, C) image and its tags as they will be stored, and any warnings."""
    channels, channel_loss = _fit_channels(pixels.shape[2], file_format)
    convert, depth_loss = _fit_depth(pixels, file_format)
    tags, tag_losses = fit_tags(tags, len(channels), file_format)
    if len(channels) == pixels.shape[2]:
        stored = StoredImage(pixels, convert)
    else:
        stored = StoredImage(pixels, lambda band: convert(band[..., channels]))
    losses = [loss for loss in (depth_loss, channel_loss, *tag_losses) if loss]
    return stored, tags, losses


def rescale(band: Array, low: float, high: float, dtype: str) -> Array:
    """Map low..high to the whole range of an unsigned type, clipping the rest. NaN becomes 0."""
    values = np.nan_to_num(np.clip(band.astype(np.float64), low, high), nan=low)
    # Halved, because the difference of two finite floats can overflow.
    fraction = (values / 2 - low / 2) / (high / 2 - low / 2 or 1)
    return cast_like(fraction * np.iinfo(dtype).max, dtype)


def _fit_channels(count: int, file_format: Format) -> tuple[list[int], str | None]:
    """Which of the image's channels to store, in order."""
    if count not in file_format.lacking_channels:
        return list(range(count)), None
    if 4 in file_format.lacking_channels:
        return list(range(count - 1)), "cannot hold alpha, so it was dropped; PNG would keep it"
    grey, colour = ("grey", "RGB") if count == 1 else ("grey with alpha", "RGBA")
    return [0, 0, *range(count)], f"cannot hold {grey}, so it is {colour}; PNG would keep it"


def _has_only_floats(file_format: Format) -> bool:
    return "uint8" not in file_format.dtypes


def _fit_depth(pixels: Array, file_format: Format) -> tuple[Converter, str | None]:
    source, deepest = pixels.dtype.name, file_format.dtypes[-1]
    if source in file_format.dtypes:
        return _cast_to(source), None
    if source == "bool":
        white = np.float16(1) if _has_only_floats(file_format) else np.uint8(255)
        return lambda band: band * white, None
    if pixels.dtype.kind == "f":
        return _fit_floats(pixels, file_format)
    if source not in ("uint8", "uint16"):
        return _fit_labels(pixels, file_format)
    full = np.iinfo(source).max
    loss = f"cannot hold {source}, so 0..{full} became {{}}; PNG or TIFF would keep it"
    if _has_only_floats(file_format):
        return lambda band: band / np.float32(full), loss.format("0..1 in float32")
    return partial(rescale, low=0, high=full, dtype=deepest), loss.format("0..255 in 8 bits")


def _fit_floats(pixels: Array, file_format: Format) -> tuple[Converter, str | None]:
    source, deepest = pixels.dtype.name, file_format.dtypes[-1]
    bands = [pixels[rows] for rows in row_bands(pixels.shape)]
    if _has_only_floats(file_format):
        if all(np.array_equal(_to_float32(band), band, equal_nan=True) for band in bands):
            return _to_float32, None
        return _to_float32, "cannot hold float64, so it was rounded to float32; TIFF would keep it"
    outside = pixels.size - sum(np.count_nonzero((band >= 0) & (band <= 1)) for band in bands)
    loss = f"cannot hold {source}, so 0..1 became 0..{np.iinfo(deepest).max}"
    if outside:
        loss += f", clipping {outside:,} value{'s' * bool(outside > 1)} outside that range"
    keeper = "TIFF" if source == "float64" else "EXR or TIFF"
    return partial(rescale, low=0, high=1, dtype=deepest), f"{loss}; {keeper} would keep it"


def _fit_labels(pixels: Array, file_format: Format) -> tuple[Converter, str | None]:
    """Keep the values of integers other than uint8 and uint16, where no value means white."""
    low, high = value_range(pixels)
    for dtype in file_format.dtypes:
        if dtype != "float16" and _holds_integers(dtype, low, high):
            return _cast_to(dtype), None
    deepest = file_format.dtypes[-1]
    keeper = "TIFF" if _holds_integers("float64", low, high) else "numpy.save"
    loss = f"cannot hold integers from {low} to {high}, so they were {{}}; {keeper} would keep them"
    if np.dtype(deepest).kind == "f":
        return _cast_to(deepest), loss.format(f"rounded to {deepest}")
    stretch = partial(rescale, low=low, high=high, dtype=deepest)
    return stretch, loss.format(f"rescaled to 0..{np.iinfo(deepest).max}")


def _holds_integers(dtype: str, low: float, high: float) -> bool:
    if np.dtype(dtype).kind == "f":
        return max(-low, high) <= 2 ** (np.finfo(dtype).nmant + 1)
    return np.iinfo(dtype).min <= low and high <= np.iinfo(dtype).max


def _cast_to(dtype: str) -> Converter:
    return lambda band: band.astype(dtype, copy=False)


def _to_float32(band: Array) -> Array:
    rounded = cast_like(band, np.float32)
    np.copyto(rounded, band, where=np.isinf(band))
    return rounded


def fit_tags(tags: ColourTags, channels: int, file_format: Format) -> tuple[ColourTags, list[str]]:
    """The tags that a file will hold, and a warning's text for each loss."""
    losses = []
    if tags.profile and (loss := _profile_loss(tags.profile, channels, file_format)):
        losses.append(loss)
        tags = replace(tags, profile=None)
    if file_format.kept_tags:
        kept = file_format.kept_tags(tags)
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
        return (
            f"stores these pixels as {kind} and the ICC profile is for another colour space, so "
            "it was dropped"
        )
    return None
