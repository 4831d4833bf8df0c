"""What each loop in the cores gains from AVX2. It needs GCC or Clang, and an x86-64 CPU.

It builds a copy in which each loop takes turns with and without AVX2, so that a busy spell slows
both alike. The jobs run twice, and each call that had AVX2 the first time lacks it the second.
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import warnings
from collections import defaultdict
from pathlib import Path

import numpy as np

import texcore
from harness import Table, exemplar

HERE = Path(__file__).resolve().parent
LEAST_GAIN = 1.05


def jobs() -> None:
    from skimage import data

    warnings.simplefilter("ignore")
    image, options = exemplar()[0], {"rng": 0, "threads": 1}
    for method in (texcore.quilt, texcore.gaussian, texcore.variational, texcore.composite):
        result = method(image, (512, 512), **options)
    for method in (texcore.quilt, texcore.gaussian):
        method(image, (256, 256), preset="paper", **options)
    texcore.gaussian(image, (256, 256), model="rclg", **options)
    texcore.analyze(image, result.image, threads=1)
    texcore.analyze(image[:64, :64], result.image[:96, :96], threads=1)  # small enough to be exact
    texcore.inpaint(image, np.pad(np.ones((64, 64), bool), 96), **options)
    for photo in (data.brick(), data.gravel()):
        large = np.dstack([photo.repeat(4, 0).repeat(4, 1)] * 3)
        material = texcore.Material.from_photo(large, **options)
        with tempfile.TemporaryDirectory() as folder:
            material.tile((3000, 3000), **options).save(folder)


def main() -> int:
    table = Table("Each loop's speed with AVX2, over its speed without")
    cycles: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(2))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "setup.cfg").write_text(f"[build]\nbuild_base = {folder}/build\n")
        building = {
            "CXXFLAGS": f"-include {HERE}/vectors.hpp",
            "DIST_EXTRA_CONFIG": f"{folder}/setup.cfg",
        }
        install = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", folder]
        subprocess.run([*install, str(HERE.parent)], env=os.environ | building, check=True)
        for first in "01":
            running = {"PYTHONPATH": f"{folder}{os.pathsep}{HERE}", "TEXCORE_FIRST_CALL": first}
            command = [sys.executable, "-c", "import vectors; vectors.jobs()"]
            output = subprocess.check_output(command, env=os.environ | running, text=True)
            for _, place, plain, wide in map(str.split, output.splitlines()):
                cycles[place] += int(plain), int(wide)
    for place, (plain, wide) in sorted(cycles.items(), key=lambda item: -item[1][0]):
        name = f"{place.removeprefix('csrc/')}, {plain / 1e6:,.0f} million cycles"
        table.row(name, plain / wide, "x", at_least=LEAST_GAIN)
    return int(table.missed > 0)


if __name__ == "__main__":
    sys.exit(main())
