"""Label maps that users paint: flat colours, perhaps with soft edges."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from texcore.imaging.conversion import conformed, white_of
from texcore.imaging.label_images import PALETTE
from texcore.imaging.pixels import Array, as_image, channel_count

MOST_LABELS = 16
_TOLERANCE = 0.06  # of white: the noise of a JPEG
_FLAT_SIDE = 5  # a colour that fills such a square was meant
_EDGE_WIDTH = 6


def read_labels(picture: ArrayLike) -> tuple[Array, Array]:
    """(H, W) uint8 labels from 0, and the key: (K, C), each label's colour or value."""
    pixels = np.atleast_3d(as_image(picture, "labels"))
    key, sizes = _colours(pixels.reshape(-1, pixels.shape[2]))
    if len(key) > MOST_LABELS:
        key, sizes = _colours(pixels[_flat(pixels)])
        kept: list[int] = []
        for i in np.argsort(-sizes, kind="stable")[:1000]:
            if all(_apart(key[i], key[j]) > _TOLERANCE * white_of(pixels) for j in kept):
                kept.append(i)
        if not 0 < len(kept) <= MOST_LABELS:
            raise ValueError(
                f"labels must have 1 to {MOST_LABELS} flat colours or values, one for each "
                f"subtexture, and has {len(kept) or 'no flat area'}"
            )
        key = key[sorted(kept)]
    in_palette = [_palette_place(colour) for colour in key]
    key = key[np.argsort(in_palette, kind="stable")]
    return _snapped(pixels, key, "labels"), key


def read_layout(picture: ArrayLike, key: Array) -> Array:
    """(H, W) uint8: each pixel's place in the key. The labels' own numbers serve too."""
    pixels = np.atleast_3d(as_image(picture, "layout"))
    count = len(key)
    numbered = channel_count(pixels) == 1 and pixels.dtype.kind != "f"
    if numbered and key.shape[1] > 1 and (pixels.dtype.char not in "BH" or pixels.max() < 32):
        key = np.arange(count)[:, None]
    elif not numbered and np.array_equal(key, np.arange(count)[:, None]) and pixels.max() > 0:
        is_grey = (pixels[..., :3] == pixels[..., :1]).all()
        key = key if is_grey else PALETTE[:count]
    if not (key.shape[1] == pixels.shape[2] == 1 and key.dtype.char not in "BH"):
        # Transparency says nothing about which label is meant.
        key = key[:, : 3 if key.shape[1] > 2 else 1] if _opaque(key) else key
        pixels = conformed(pixels, key[None], "layout")
    return _snapped(pixels, key, "layout")


def _snapped(pixels: Array, key: Array, name: str) -> Array:
    distances = np.array([_apart(pixels, colour) for colour in key])
    nearest, error = distances.argmin(axis=0).astype(np.uint8), distances.min(axis=0)
    if not error.any():
        return nearest
    gaps = _apart(key[:, None], key)
    tolerance = min(_TOLERANCE * white_of(key), 0.3 * gaps[gaps > 0].min(initial=np.inf))
    if key.dtype.char not in "BHefd" or (len(key) == 1 and key.max() == 0):
        tolerance = 0  # these are numbers, not paint
    is_mix = (
        (pixels >= key.min(axis=0) - 3.0 * tolerance)
        & (pixels <= key.max(axis=0) + 3.0 * tolerance)
    ).all(axis=2)
    foreign = (error > tolerance) & (_flat(pixels) | ~is_mix | (tolerance < 1 <= white_of(key) / 2))
    if foreign.any():
        colours, sizes = _colours(pixels[foreign])
        raise ValueError(
            f"{name} has the label {_text(colours[sizes.argmax()])}, which the exemplar lacks: "
            f"its labels are {', '.join(map(_text, key))}"
        )
    return _without_fringes(distances, (error <= tolerance) & _flat(nearest[..., None], 3), nearest)


def _without_fringes(distances: Array, sure: Array, nearest: Array) -> Array:
    """A mix of two colours may look like a third, so only labels found nearby may take a pixel."""
    from scipy.ndimage import distance_transform_edt

    present = [label for label in range(len(distances)) if (sure & (nearest == label)).any()]
    if not present:
        return nearest
    away = np.array([distance_transform_edt(~sure | (nearest != label)) for label in present], "f4")
    near = away <= 2 * away.min(axis=0) + _EDGE_WIDTH
    return np.array(present, np.uint8)[np.where(near, distances[present], np.inf).argmin(axis=0)]


def _colours(values: Array) -> tuple[Array, Array]:
    """The distinct rows of (N, C), and how often each occurs."""
    changes = np.flatnonzero(np.append(True, (values[1:] != values[:-1]).any(axis=1)))[
        : len(values)
    ]
    colours, which = np.unique(values[changes], axis=0, return_inverse=True)
    return colours, np.bincount(which.ravel(), np.diff(changes, append=len(values)))


def _flat(pixels: Array, side: int = _FLAT_SIDE) -> Array:
    from scipy.ndimage import maximum_filter, minimum_filter

    values, size = pixels.astype(np.float32), (side, side, 1)
    return np.asarray((maximum_filter(values, size) == minimum_filter(values, size)).all(axis=2))


def _apart(a: Array, b: Array) -> Array:
    return np.abs(np.subtract(a, b, dtype=np.float32)).max(axis=-1)


def _opaque(key: Array) -> bool:
    return key.shape[1] in (2, 4) and len(np.unique(key[:, :-1], axis=0)) == len(key)


def _palette_place(colour: Array) -> int:
    same = np.flatnonzero((colour[:3] == PALETTE).all(axis=1)) if len(colour) >= 3 else []
    return int(same[0]) if len(same) else len(PALETTE)


def _text(colour: Array) -> str:
    if len(colour) == 3 and colour.dtype == np.uint8:
        return f"#{bytes(colour).hex()}"
    return str(colour[0].item() if len(colour) == 1 else tuple(colour.tolist()))
