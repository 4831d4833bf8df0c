"""Render exported .glb files in Blender: bumps must light as bumps, and no edge may show.

    python .ci/blender/check.py OUT [MATERIAL.glb ...]

Each measure is also taken of a material that is wrong on purpose, which must fail it. The renders
stay in the folder OUT, with those of any further .glb files, whose edges are measured too.
Debian needs the packages blender and python3-numpy.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

from texcore import Material, imread

SIDE = 128
LEAST_CONTRAST = 5  # grey levels between a dome's lit and shaded sides; a dent's are negative
MOST_EDGE = 1.25  # the step between tiles, over the 99th percentile of the other steps


def known_materials() -> dict[str, dict[str, np.ndarray]]:
    grey = np.full((SIDE, SIDE), 160, np.uint8)
    down, right = (np.indices(grey.shape) + 0.5) / SIDE - 0.5
    inside = np.hypot(down, right) < 0.35
    x, y = 2 * right * inside, -2 * down * inside  # a cap of a sphere, with y up
    z = np.sqrt(1 - x**2 - y**2)
    waves = 140 + 30 * np.sin(2 * np.pi * right + 1) + 30 * np.sin(4 * np.pi * down + 2)
    return {
        "dome": {"color": grey, "normal": np.dstack([x, y, z]) / 2 + 0.5},
        "dome_from_height": {
            "color": grey,
            "height": np.maximum(1 - (down**2 + right**2) / 0.35**2, 0),
        },
        "green_flipped": {"color": grey, "normal": np.dstack([x, -y, z]) / 2 + 0.5},
        "red_flipped": {"color": grey, "normal": np.dstack([-x, y, z]) / 2 + 0.5},
        "waves": {"color": waves.astype(np.uint8)},
        "cropped_waves": {"color": waves[:100, :100].astype(np.uint8)},
    }


def dome_contrast(render: np.ndarray) -> float:
    """The lesser of top minus bottom and left minus right, on the first of four domes."""
    tile = render[: len(render) // 2, : len(render) // 2]
    near, middle, far = (
        slice(int(len(tile) * (at - 0.04)), int(len(tile) * (at + 0.04)))
        for at in (0.25, 0.5, 0.75)
    )
    return min(
        tile[near, middle].mean() - tile[far, middle].mean(),
        tile[middle, near].mean() - tile[middle, far].mean(),
    )


def edge_strength(render: np.ndarray) -> float:
    ratios = []
    for picture in (render, render.T):
        steps = np.abs(np.diff(picture, axis=0)).mean(axis=1)
        middle = len(steps) // 2
        others = np.delete(steps[4:-4], slice(middle - 8, middle + 1))
        ratios.append(steps[middle] / np.percentile(others, 99))
    return max(ratios)


def main(out: Path, others: list[Path]) -> bool:
    out.mkdir(parents=True, exist_ok=True)
    known = known_materials()
    for name, maps in known.items():
        Material(maps, name).save(out / f"{name}.glb")
    given = [f"given_{path.stem}" for path in others]
    for name, path in zip(given, others, strict=True):
        shutil.copyfile(path, out / f"{name}.glb")
    files = [(out / f"{name}.glb").resolve() for name in (*known, *given)]
    script = Path(__file__).with_name("render.py")
    blender = shutil.which("blender") or sys.exit("blender is not installed")
    subprocess.run(
        [blender, "-b", "--python-exit-code", "1", "-P", script, "--", *files],
        # Given the user's PATH, Blender adopts the Python of a virtual environment.
        env={"PATH": os.defpath, "HOME": str(out.resolve())},
        stdout=subprocess.DEVNULL,
        check=True,
    )

    def measured(name: str, measure: Callable[[np.ndarray], float]) -> float:
        value = measure(imread(out / f"{name}.png")[..., :3].mean(axis=2))
        print(f"{name:24} {measure.__name__:14} {value:7.2f}")
        return value

    bumps = {"dome": True, "dome_from_height": True, "green_flipped": False, "red_flipped": False}
    tiles = {"waves": True, "cropped_waves": False, **dict.fromkeys(given, True)}
    found = {name: measured(name, dome_contrast) > LEAST_CONTRAST for name in bumps}
    found |= {name: measured(name, edge_strength) < MOST_EDGE for name in tiles}
    wrong = [name for name, expected in (bumps | tiles).items() if found[name] != expected]
    print(f"failed: {', '.join(wrong)}" if wrong else "passed")
    return not wrong


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    sys.exit(not main(Path(sys.argv[1]), [Path(name) for name in sys.argv[2:]]))
