"""The files that one command reads and writes."""

from __future__ import annotations

import os

from texcore import files
from texcore.cli.arguments import Arguments
from texcore.cli.terminal import say
from texcore.imaging.checks import output_shape
from texcore.imaging.pixels import Array, require_finite


class Job:
    """Read every input, then reserve every output, and only then start the work."""

    def __init__(self, args: Arguments) -> None:
        self.args = args
        self._profiles: dict[str, bytes | None] = {}
        self._reserved: set[str] = set()

    def read(self, path: str) -> Array:
        image, self._profiles[path] = files.read_with_profile(path)
        require_finite(image, path)
        return image

    def reserve(self, path: str | None, shape: tuple[int, ...]) -> None:
        """Refuse an output that cannot be written, or that would replace another file of ours."""
        if path is None:
            return
        files.check_output(path, inputs=self._profiles, shape=shape)
        place = os.path.normcase(os.path.realpath(path))
        if place in self._reserved:
            raise ValueError(f"cannot write {path}: two outputs have that name")
        self._reserved.add(place)

    def grown_shape(self, exemplar: Array) -> tuple[int, ...]:
        """The shape of the image that --size asks for."""
        return output_shape(getattr(self.args, "shape", None), exemplar.shape) + exemplar.shape[2:]

    def write(self, path: str, image: Array, colours_of: str | None = None) -> None:
        """`colours_of` names the input whose ICC profile the image inherits."""
        files.write_with_profile(path, image, self._profiles.get(colours_of or ""))
        say(f"wrote {path} ({image.shape[1]}x{image.shape[0]})")

    def tell_seed(self, seed: int) -> None:
        if not hasattr(self.args, "rng"):
            say(f"drew seed {seed}: pass --seed {seed} to repeat this result")
