"""Scores every method's pictures of real textures, and fails if one falls behind its record.

The records are in pictures.json. After a change that you have judged by eye too, give --record.
"""

from __future__ import annotations

import json
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from skimage import data

import measures
import texcore
from harness import Arguments, Image, Table
from texcore.methods import registry

RECORDS = Path(__file__).with_suffix(".json")
NATURAL = "olives", "bark", "rusty-metal", "river-pebbles", "aerial-rocky-terrain"
REGULAR = "tread-plate", "basket-weave"
SHAPE = 320, 320
# How far a score may fall behind: a share of its record, and an amount. A new seed moves it less.
SLACK = {"patch distance": (0.12, 0), "copying": (0.1, 3), "regularity": (0.15, 0.02)}
SLACK |= {"likeness": (0.04, 0)}
HIGHER_IS_BETTER = "regularity", "likeness"


def scores(exemplar: Callable[[str], Image]) -> Iterator[tuple[str, str, float]]:
    """Each method's name, a measure's name, and the mean over the textures."""
    natural, regular = list(map(exemplar, NATURAL)), list(map(exemplar, REGULAR))
    for name, method in registry.growing().items():
        grow = partial(method.load(), shape=SHAPE, rng=1, **method.options)
        pairs = [(image, grow(image).image) for image in natural]
        yield name, "patch distance", np.mean([measures.patch_distance(*pair) for pair in pairs])
        yield name, "copying", np.mean([measures.copying(*pair) for pair in pairs])
        wraps = {} if name in ("variational", "random-phase") else {"tileable": True}
        tiles = [grow(image, **wraps).image for image in regular]
        yield name, "regularity", np.mean(list(map(measures.regularity, tiles)))
    face = data.astronaut()
    pairs = [(image, texcore.transfer(image, face, shading=0, rng=1).image) for image in natural]
    yield "transfer", "likeness", np.mean([measures.likeness(face, drawn) for _, drawn in pairs])
    yield "transfer", "patch distance", np.mean([measures.patch_distance(*p) for p in pairs])


def main() -> int:
    parser = Arguments(__doc__, rounds=None)
    parser.add_argument("--record", action="store_true", help="keep these scores as the records")
    recording = parser.parse_args().record
    table = Table("Every method's pictures, against their records")
    if not parser.exemplar()[1].endswith(".png"):
        table.skip("all", "TEXCORE_DATA does not name the folder that holds textures/")
        return 0
    warnings.simplefilter("ignore", UserWarning)
    records = {} if recording else json.loads(RECORDS.read_text())
    for method, measure, score in scores(lambda name: parser.exemplar(name)[0]):
        name = f"{method}: {measure}"
        if recording:
            records[name] = round(float(score), 3)
        slack = SLACK[measure][0] * records[name] + SLACK[measure][1]
        if measure in HIGHER_IS_BETTER:
            table.row(name, score, "", at_least=records[name] - slack)
        else:
            table.row(name, score, "", at_most=records[name] + slack)
    if recording:
        RECORDS.write_text(json.dumps(records, indent=2) + "\n")
    return int(bool(table.missed))


if __name__ == "__main__":
    sys.exit(main())
