"""Runs saved Blender scripts, renders them in EEVEE and Cycles, and measures the pictures.

    python .ci/blender/scripts.py OUT [PYTHON ...]

Each PYTHON has the bpy package. With none, the oldest supported bpy and the newest are installed
in OUT, about 1 GB each, which needs python3.11 and python3.13. EEVEE needs xvfb-run.
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter, morphological_gradient

import texcore
from texcore import Material
from texcore.floors.floor import overlay_of

SIDE = 128
MOST_ERROR, MOST_WRONG = 3, 0.005  # levels on average, and the share that is wrong by 25 levels
RELEASES = {"python3.11": ("bpy==4.2.*", "numpy<2"), "python3.13": ("bpy==5.*",)}
NAME = "it's $a é"


class Scene(NamedTuple):
    name: str
    script: str
    mesh: str
    side: float  # of the view, in metres
    shown: str
    expected: np.ndarray  # NaN where it is not compared


def installed(out: Path) -> Iterator[str]:
    for python, packages in RELEASES.items():
        subprocess.run([python, "-m", "venv", out / python], check=True)
        program = str(out / python / "bin" / "python")
        subprocess.run([program, "-m", "pip", "install", "-qU", *packages], check=True)
        yield program


def blotches(seed: int, mean: int) -> np.ndarray:
    noise = gaussian_filter(np.random.default_rng(seed).normal(size=(128, 128)), 5, mode="wrap")
    return (mean + 35 * noise / noise.std()).clip(0, 255).astype(np.uint8)


def levels(vectors: np.ndarray) -> np.ndarray:
    return 127.5 + 127.5 * vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def off_borders(picture: np.ndarray, cover: np.ndarray) -> np.ndarray:
    """Less the pixels beside the crisp border between two floors, which half a texel can flip."""
    return np.where(morphological_gradient(cover, 3) > 0.5, np.nan, picture)[..., None]


def sphere_normals(slope: tuple[float, float]) -> np.ndarray:
    """Of a sphere seen from (1, -1, 1), under a normal map that leans the same way everywhere."""
    down, right = (np.indices((SIDE, SIDE)) + 0.5) / SIDE * 2 - 1
    near = np.sqrt(np.where(np.hypot(down, right) < 0.9, 1 - down**2 - right**2, np.nan))
    camera = np.array([(1, 1, 0), (-1, 1, 2), (1, -1, 1)]) / np.sqrt([[2], [6], [3]])
    normal = np.dstack([right, -down, near]) @ camera
    weights = np.maximum(np.abs(normal) - 0.35, 0) ** 3
    x, y, z = np.moveaxis(weights / weights.sum(axis=2, keepdims=True), 2, 0)
    east, north, top = np.moveaxis(np.sign(normal), 2, 0)
    u, v = slope
    tilt = np.dstack([u * (z - y * north), u * x * east + v * z * top, v * (x + y)])
    return levels(normal + tilt - (tilt * normal).sum(axis=2, keepdims=True) * normal)


def scenes(out: Path) -> Iterator[Scene]:
    def saved(thing: Material | texcore.Floor, folder: str, layout: str = "separate") -> str:
        scripts = [each for each in thing.save(out / folder, layout=layout) if each.endswith(".py")]
        return str(out / folder / max(scripts))

    shape, grey = (SIDE, SIDE), np.full((64, 128), 128, np.uint8)
    black = np.zeros(shape, np.uint8)  # only the second is metal, which tells where it shows
    maps = {"color": blotches(1, 90), "height": blotches(2, 128), "metallic": black}
    first = Material(maps, NAME, width=1)
    maps = {"color": blotches(3, 170), "height": blotches(4, 128), "metallic": ~black}
    second = Material(maps, width=1.5)
    mask = np.eye(8, dtype=np.uint8).repeat(8, 0).repeat(8, 1) * 255
    mask[:, :16] = 255
    floor = texcore.detile(first, 2, rng=1)
    expected = floor.render(shape, soft=False)[..., None]
    yield Scene("floor", saved(floor, "floor"), "none", 2, "Base Color", expected)

    floor = texcore.detile(first, 2, rng=1, second=second, mask=mask)
    cover = floor.render(shape, role="metallic", soft=False) / 255
    expected = off_borders(floor.render(shape, soft=False), cover)
    yield Scene("masked", saved(floor, "masked"), "none", 2, "Base Color", expected)

    floor = texcore.detile(first, 2, rng=1, second=second)
    heights = floor.render(shape, role="height", soft=False) / 255
    rises, theirs = (
        floor.second.render(shape, window=(0, 0, 4 / 3, 4 / 3), role=role, soft=False)
        for role in ("height", "color")
    )
    cover = overlay_of(floor).cover((np.arange(SIDE) + 0.5) / SIDE, heights, rises / 255)
    ours = floor.render(shape, soft=False)
    expected = ((1 - cover) * ours**2.2 + cover * theirs**2.2) ** (1 / 2.2)  # Blender mixes light
    expected = off_borders(expected, cover)
    yield Scene("painted", saved(floor, "painted"), "painted", 2, "Base Color", expected)

    # An oblong tile, 2 m by 1 m and 0.2 m deep, with only a height, whose slopes are known.
    down, right = (np.indices(grey.shape) + 0.5) * 2 * np.pi / 64
    height = 0.5 + 0.25 * (np.sin(right) + np.sin(down))
    script = saved(Material({"color": grey, "height": height}, width=2, depth=0.2), "waves")
    slopes = np.dstack([-np.cos(right), np.cos(down)]) * 0.1 * np.pi
    expected = np.tile(levels(np.dstack([slopes, np.ones(grey.shape)])), (2, 1, 1))
    yield Scene("scaled", script, "scaled", 2, "Normal", expected)
    expected = np.full((*shape, 3), np.nan)
    expected[..., 2] = np.tile(127.5 + 127.5 * 0.2 * (height - 0.5), (2, 1))
    yield Scene("displaced", script, "subdivided", 2, "Position", expected)

    leaning = np.broadcast_to(levels(np.array([0.5, 0.3, 1])).round(), (128, 128, 3))
    rock = Material({"color": blotches(5, 128), "normal": leaning.astype(np.uint8)})
    script = saved(texcore.detile(rock, 2, rng=1), "rock", "unreal")
    yield Scene("triplanar", script, "sphere", 2, "Normal", sphere_normals((0.5, 0.3)))


def main(out: Path, pythons: list[str]) -> bool:
    out.mkdir(parents=True, exist_ok=True)
    listed, passed = list(scenes(out)), True
    for index, python in enumerate(pythons or installed(out)):
        folder = out / f"renders_{index}"
        folder.mkdir(exist_ok=True)
        jobs = [dict(zip(Scene._fields[:-1], scene, strict=False)) for scene in listed]
        (folder / "scenes.json").write_text(json.dumps(jobs), encoding="utf-8")
        command = ["xvfb-run", "-a", python, Path(__file__).with_name("scenes.py"), folder]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        print(python)
        for scene in listed:
            for engine in ("eevee", "cycles"):
                seen = texcore.imread(folder / f"{scene.name}_{engine}.png")[..., :3]
                errors = np.abs(seen.astype(float) - scene.expected)
                errors = errors[~np.isnan(errors)]
                mean, wrong = errors.mean(), np.mean(errors > 25)
                is_right = mean < MOST_ERROR and wrong < MOST_WRONG
                verdict = "passed" if is_right else "FAILED"
                print(f"  {scene.name:10} {engine:7} {mean:5.2f} levels {wrong:6.2%} {verdict}")
                passed &= is_right
    return passed


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    sys.exit(not main(Path(sys.argv[1]).resolve(), sys.argv[2:]))
