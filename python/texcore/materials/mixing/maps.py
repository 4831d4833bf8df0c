"""The maps of a mix."""

from __future__ import annotations

import warnings

import numpy as np

from texcore.materials.channels import COLOURS, ROLES, packing_of
from texcore.materials.export.pixels import packed, srgb, stored
from texcore.materials.mixing.joined_relief import JoinedRelief
from texcore.materials.mixing.layers import Layer
from texcore.pixels.arrays import cast_like
from texcore.pixels.conversion import white_of
from texcore.runtime.types import Array

_UNSEEN_SLOPE = 2e-3
_LEAST_UP = 0.05


def mixed_maps(first: Layer, second: Layer, relief: JoinedRelief) -> dict[str, Array]:
    """Two plain colour maps give one. With any relief, there is a height and an occlusion too."""
    roles = [role for role in {**first.maps, **second.maps} if role != "height"]
    has_relief = bool({"height", "normal"} & {*first.maps, *second.maps})
    if has_relief and "occlusion" not in roles:
        roles.append("occlusion")
    maps = {}
    for role in roles:
        ours, theirs = _map_of(first, role, second), _map_of(second, role, first)
        kind = np.result_type(ours, theirs)
        ours, theirs = stored(ours, dtype=kind), stored(theirs, dtype=kind)
        blend = ours + relief.cover[..., None] * (theirs.astype(np.float32) - ours)
        if role == "normal":
            blend = _tilted(blend, white_of(ours), relief)
        elif role == "occlusion" and has_relief:
            blend *= relief.added_shade()[..., None]
        maps[role] = cast_like(blend[..., 0] if blend.shape[2] == 1 else blend, kind)
    if has_relief:
        height, span = relief.height - relief.height.min(), np.ptp(relief.height)
        maps["height"] = cast_like(height * (65535 / (span or 1)), np.uint16)
    return maps


def _map_of(layer: Layer, role: str, other: Layer) -> Array:
    """As 8-bit or 16-bit values, with the usual value if the layer has no such map."""
    maps = layer.maps
    if role in COLOURS and role in maps:
        return srgb(maps[role])
    if role == "normal" and role not in maps:
        down, right = ((np.roll(layer.height, -1, a) - np.roll(layer.height, 1, a)) for a in (0, 1))
        return cast_like(_encoded(-right / 2, down / 2) * 255, np.uint8)
    if role in ROLES:
        return packed(maps, packing_of(role))
    if role in maps:
        return stored(maps[role])
    warnings.warn(
        f"only one material has the {role} map, so it is black in the other", stacklevel=5
    )
    return np.zeros_like(stored(other.maps[role]))


def _tilted(normals: Array, white: float, relief: JoinedRelief) -> Array:
    """Away from the border, each keeps its own values exactly."""
    down, right = relief.added_slope(0), relief.added_slope(1)
    is_changed = np.hypot(down, right) > _UNSEEN_SLOPE
    is_changed |= (relief.cover > 0) & (relief.cover < 1)
    x, y, z = (normals[is_changed] * (2 / white) - 1).T
    up = np.maximum(z, _LEAST_UP)
    normals[is_changed] = white * _encoded(x / up - right[is_changed], y / up + down[is_changed])
    return normals


def _encoded(x: Array, y: Array) -> Array:
    """The unit vectors along (x, y, 1), from 0 to 1."""
    return np.stack([x, y, np.ones_like(x)], -1) / np.sqrt(x * x + y * y + 1)[..., None] / 2 + 0.5
