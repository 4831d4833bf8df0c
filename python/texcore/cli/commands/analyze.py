"""`texcore analyze`."""

from __future__ import annotations

import io
import json

import numpy as np

import texcore
from texcore import files
from texcore.cli.arguments import Arguments, Batching, Commands, keywords
from texcore.cli.command_job import CommandJob
from texcore.cli.terminal import say
from texcore.options.analysis import Analysing
from texcore.options.common import Running
from texcore.runtime.types import Array

_FIGURE_SHAPE = (720, 1400, 3)


def register(commands: Commands) -> None:
    parser = commands.add(
        "analyze",
        run,
        "analyze photo.png out.png --figure analysis.png",
        "analyze photo.png out.png --json",
        batching=Batching("image", "--exemplar photo.png", ".json", prints=True),
    )
    parser.add_argument("exemplar", help="the example texture")
    parser.add_argument("image", help="a texture grown from it, by any tool")
    parser.add_argument("--json", action="store_true", help="print the scores as JSON")
    parser.side_output("--figure", "draw the maps and scores (needs Matplotlib)", short="-o")
    parser.side_output("--synthesis-map", "write a picture of where each pixel came from")
    parser.side_output("--position-map", "write the key to that picture's colours")
    parser.side_output("--usage-map", "write a picture of how much each part is used")
    parser.options(Analysing, Running)


def run(args: Arguments) -> None:
    from texcore.analysis.result import require_matplotlib, score_text
    from texcore.analysis.scores import MEANINGS

    job = CommandJob(args)
    exemplar, image = job.read(args.exemplar), job.read(args.image)
    outputs = [
        (args.figure, _FIGURE_SHAPE, _drawn),
        (args.synthesis_map, image.shape, texcore.Analysis.synthesis_map),
        (args.position_map, exemplar.shape, texcore.Analysis.position_map),
        (args.usage_map, exemplar.shape, texcore.Analysis.usage_map),
    ]
    for path, shape, _ in outputs:
        job.reserve(path, (*shape[:2], 3))
    if args.figure is not None:
        require_matplotlib()

    analysis = texcore.analyze(exemplar, image, **keywords(args))
    write = files.imwrite if args.json else job.write_diagram  # JSON must be all that is printed
    for path, _, draw in outputs:
        if path is not None:
            write(path, draw(analysis))
    if args.json:
        print(json.dumps(analysis.scores(), indent=2))
    else:
        for name, value in analysis.scores().items():
            say(f"{name:<17} {score_text(value):>7}  {MEANINGS[name]}")


def _drawn(analysis: texcore.Analysis) -> Array:
    from PIL import Image

    png = io.BytesIO()
    analysis.plot().savefig(png, format="png", dpi=100)
    return np.asarray(Image.open(png).convert("RGB"))
