"""Speed, memory and pixel accuracy of texture segmentation.

    python benchmarks/segmentation.py [--rounds 3] [--no-accuracy]

Accuracy needs the mosaics and textures in TEXCORE_DATA. The exit status is 1 if a target is missed.
"""

from __future__ import annotations

import os
import sys
from functools import partial
from pathlib import Path

import numpy as np

import texcore
from harness import Arguments, Image, Table, Unavailable, best_times, peak_memory
from texcore.pixels.label_images import as_labels

LEAST_ACCURACY = {"prague": 86, "outex": 88}
LEAST_INTERLEAVED_ACCURACY = 72


def accuracy(found: Image, truth: Image) -> float:
    """The share of pixels that agree, under the best one-to-one matching of labels."""
    from scipy.optimize import linear_sum_assignment

    overlap = np.zeros((found.max() + 1, truth.max() + 1))
    np.add.at(overlap, (found, truth), 1)
    return float(overlap[linear_sum_assignment(-overlap)].sum() / truth.size)


def mosaics(name: str) -> list[tuple[Path, Path]]:
    """Each picture with its ground truth."""
    if not os.environ.get("TEXCORE_DATA"):
        return []
    folder = Path(os.environ["TEXCORE_DATA"], "mosaics", name)
    if name == "outex":
        return [(path, folder / "gt.png") for path in sorted(folder.glob("[0-9]*.png"))]
    return [(path, folder / f"gt{path.stem[2:-2]}.png") for path in sorted(folder.glob("tm*.png"))]


def accuracies(table: Table, name: str) -> None:
    pairs = [
        (texcore.imread(picture), as_labels(texcore.imread(truth), str(truth)))
        for picture, truth in mosaics(name)
    ]
    if not pairs:
        table.skip(f"accuracy on {name}", f"TEXCORE_DATA has no mosaics/{name}")
        return
    for preset, least in (("tuned", LEAST_ACCURACY[name]), ("paper", None)):
        scores = [accuracy(texcore.segment(i, preset=preset, rng=0), truth) for i, truth in pairs]
        label = f"{preset}: mean accuracy on {len(pairs)} {name} mosaics"
        table.row(label, 100 * float(np.mean(scores)), "%", at_least=least)
    scores = [accuracy(texcore.segment(i, regions=t.max() + 1, rng=0), t) for i, t in pairs]
    label = f"tuned: on {name}, given the number of regions"
    table.row(label, 100 * float(np.mean(scores)), "%", at_least=LEAST_ACCURACY[name])


def interleaved(table: Table) -> None:
    """Random pairs of real textures, mixed in blotches about 15 pixels wide."""
    from scipy.ndimage import gaussian_filter

    folder = os.environ.get("TEXCORE_DATA")
    images = map(texcore.imread, sorted(Path(folder, "textures").glob("*.png")) if folder else [])
    textures = [image[:256, :256, :3] for image in images if image.ndim == 3 and len(image) >= 256]
    if len(textures) < 2:
        table.skip("accuracy on interleaved textures", "TEXCORE_DATA has no textures")
        return
    rng, scores = np.random.default_rng(0), []
    for _ in range(16):
        first, second = rng.choice(len(textures), 2, replace=False)
        truth = gaussian_filter(rng.normal(size=(256, 256)), 4) > 0
        mixture = np.where(truth[..., None], textures[first], textures[second])
        scores.append(accuracy(texcore.segment(mixture, rng=0), truth.astype(int)))
    label = f"tuned: mean accuracy on {len(scores)} interleaved pairs of textures"
    table.row(label, 100 * float(np.mean(scores)), "%", at_least=LEAST_INTERLEAVED_ACCURACY)


def collage(image: Image, height: int, width: int) -> Image:
    """Two textures side by side: the exemplar, and its negative."""
    picture = np.pad(image, [(0, height - len(image)), (0, width - len(image)), (0, 0)], "wrap")
    picture[:, width // 2 :] ^= 255
    return picture


def speed(table: Table, image: Image, rounds: int) -> None:
    segment = partial(texcore.segment, collage(image, 512, 512), rng=0, threads=1)
    quilt = partial(texcore.quilt, image, (1024, 1024), preset="paper", rng=0, threads=1)
    segment()  # imports SciPy
    jobs = {"quilt": quilt, "tuned": segment, "paper": partial(segment, preset="paper")}
    times = best_times(jobs, rounds)
    table.row("paper quilting from 256 to 1024, one thread", 1000 * times["quilt"], "ms")
    for preset in ("tuned", "paper"):
        table.row(f"{preset}: 512x512, one thread", 1000 * times[preset], "ms")
        table.row(f"{preset}: over quilting", times[preset] / times["quilt"], "x", at_most=10)


def segment_photo(image: Image) -> None:
    texcore.segment(collage(image, 3000, 4000), rng=0)


def memory(table: Table, image: Image) -> None:
    label = "tuned: peak memory at 12 megapixels"
    try:
        table.row(label, peak_memory(partial(segment_photo, image)) / 1e6, "MB", at_most=2000)
    except Unavailable as reason:
        table.skip(label, reason)


def main() -> int:
    parser = Arguments(__doc__)
    parser.add_argument("--no-accuracy", action="store_true", help="skip the mosaics")
    args = parser.parse_args()
    image, origin = parser.exemplar()

    table = Table(f"Segmentation; speed and memory on {origin} beside its negative")
    speed(table, image, args.rounds)
    memory(table, image)
    for name in () if args.no_accuracy else LEAST_ACCURACY:
        accuracies(table, name)
    if not args.no_accuracy:
        interleaved(table)
    return int(table.missed > 0)


if __name__ == "__main__":
    sys.exit(main())
