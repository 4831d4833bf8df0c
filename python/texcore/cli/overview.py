"""`texcore --help` and `--version`, which load no command, so that they answer at once."""

from __future__ import annotations

from texcore import __version__, _openmp
from texcore.methods import registry

EVERYDAY = {
    "tile": "Turn a photo into a tile of the same surface.",
    "material": "Make a material that tiles, from a photo or from a folder or zip of maps.",
    "detile": "Hide a material's repeat on a large floor, with an offset map and its shaders.",
    "mix": "Blend two materials, using their height maps to shape the border.",
    "studio": "Make tiles and materials by eye, on a page in your browser.",
    "quilt": "Grow a texture by stitching together patches of an example.",
    "inpaint": "Fill the masked part of an image with texture.",
    "batch": "Run a method on many files, in local processes or on a Dask cluster.",
    "demo": "Show a sample photo, and its tile, lit material and floor, in demo.png.",
}
OTHERS = {
    "elements": "Find the bricks, stones or planks of a surface, and give each a colour.",
    "prepare": "Even out, flatten and clean a photo, to make it an exemplar for any method.",
    "make-tileable": "Remake an image's borders so that it tiles, keeping its size and centre.",
    "outpaint": "Extend a picture outward with its own texture.",
    "transfer": "Redraw a picture in patches of a texture.",
    "gaussian": "Grow a texture of new pixels, drawn from Gaussians of similar patches.",
    "variational": "Grow a new tile with the patches, spectrum and histogram of an example.",
    "random-phase": "Grow a tile of noise with an example's spectrum.",
    "composite": "Grow a new layout of an example's subtextures, and fill it.",
    "segment": "Divide an image into regions of one texture each.",
    "fit": "Learn a model of a texture and save it, for `texcore sample`.",
    "sample": "Grow a texture from a saved model.",
    "analyze": "Score a texture against its example, and show where its patches came from.",
    "compare": "Run every method on an example, and write a page that compares them.",
}


def help_text() -> str:
    listed = EVERYDAY | OTHERS
    added = {name: m.summary for name, m in registry.by_command().items() if name not in listed}
    width = max(map(len, listed | added))
    everyday, others = (
        "\n".join(f"    {name:{width}}  {summary}" for name, summary in group.items())
        for group in (EVERYDAY, OTHERS | added)
    )
    return f"""usage: texcore COMMAND [options]

Make tiles, materials and textures of any size from one example.

everyday commands:
{everyday}

more commands:
{others}

options:
  -h, --help  show this help message and exit
  --version   show the version, and which kind of threads this build has
  --verbose   log what each step measured and decided, and show an internal error's traceback

example:
  texcore tile wall.jpg -o wall.png

texcore COMMAND --help explains one command.
"""


def version_text() -> str:
    return f"texcore {__version__} ({'OpenMP' if _openmp.thread_limit() else 'plain'} threads)"
