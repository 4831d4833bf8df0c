"""The images that Debian's packages install, and a camera's faults simulated on them.

A picture's caption gives the credit and licence from /usr/share/doc/PACKAGE/copyright.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np
from PIL import Image
from skimage.transform import estimate_transform, warp

from texcore.runtime.types import Array


def installed(path: str, package: str) -> Array:
    if not Path(path).exists():
        raise SystemExit(f"{path} is missing. Install the Debian package {package}.")
    return np.asarray(Image.open(path).convert("RGB"))


def game_texture(name: str) -> Array:
    return installed(f"/usr/share/games/supertuxkart/data/textures/{name}", "supertuxkart-data")


def mountains() -> Array:
    path = "/usr/share/backgrounds/aitzgorri_by_Aitzol_Berasategi.jpg"
    return installed(path, "lomiri-wallpapers-16.04")


def moss() -> Array:
    path = "/usr/share/wallpapers/OneStandsOut/contents/images/2560x1600.jpg"
    return installed(path, "plasma-workspace-wallpapers")


def photographed(texture: Array) -> Array:
    """A part of the texture, seen by a tilted camera in uneven light. Its edges do not meet."""
    side = len(texture)
    frame = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    seen = np.array([(0.0, 0.03), (0.99, 0.0), (0.94, 0.95), (0.09, 0.99)])
    view = estimate_transform("projective", frame * side, seen * side)
    rows, cols = np.indices((side, side)) / side
    light = 1.15 - 0.7 * ((rows - 0.35) ** 2 + (cols - 0.35) ** 2)
    photo = warp(texture, view, order=3, mode="reflect") * light[..., None]
    return np.round(255 * photo.clip(0, 1)).astype(np.uint8)


def paving_photo() -> Array:
    return photographed(game_texture("HortonRockWall2.jpg"))
