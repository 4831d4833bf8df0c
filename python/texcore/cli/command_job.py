"""A job whose options come from the command line."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from texcore.cli.arguments import Arguments, keywords
from texcore.cli.terminal import say
from texcore.jobs.job import Job, Source, common_shape
from texcore.options.kinds import Picture
from texcore.pixels.arrays import channel_count
from texcore.runtime.checks import output_shape
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array

if TYPE_CHECKING:
    from texcore import Synthesis

_CHANNELS = "r", "g", "b", "a"


class CommandJob(Job):
    """Prints its messages, and calls each option by the name of its flag."""

    def __init__(self, args: Arguments) -> None:
        super().__init__(say)
        self.args = args
        self.keep_palette = getattr(args, "palette", None)
        self.blend_requested = getattr(args, "blend", None) is True

    def option_name(self, option: str) -> str:
        return "--" + option.replace("_", "-")

    def source(self, path: str) -> Source:
        """With --sample-mask, its values are checked once the masks have been read."""
        return Source(path, self.read(path, finite=not getattr(self.args, "sample_mask", None)))

    def keywords(self, source: Source | None = None) -> dict[str, Any]:
        """The API's keywords, with each picture read. Most must have the size of `source`."""
        options = keywords(self.args)
        for name, option in self.args.declared.items():
            if (
                isinstance(option, Picture)
                and name in options
                and options[name] not in option.names
            ):
                if source and not option.has_own_size:
                    options[name] = self.read_over(options[name], source)
                else:
                    options[name] = self._read_channel(options[name])
        return options

    def _read_channel(self, text: str) -> Array:
        """A whole picture, or with FILE:r one channel of it."""
        path, _, letter = text.rpartition(":")
        if not path or letter not in _CHANNELS or os.path.exists(text):
            return self.read(text)
        image = self.read(path)
        letters = {1: "", 2: "-a", 3: "rgb", 4: "rgba"}.get(channel_count(image), "")
        if letter not in letters:
            raise InputError(f"{path} has no channel {letter}")
        return image[..., letters.index(letter)]

    def grown_shape(self, *exemplars: Array) -> tuple[int, ...]:
        """The shape of the image that --size asks for."""
        size = output_shape(getattr(self.args, "shape", None), exemplars[0].shape)
        return common_shape(size, exemplars)

    def write_result(self, result: Synthesis, colours_of: str | None = None) -> None:
        """Finish a command whose only output is the image that --output names."""
        self.write(self.args.output, result.image, colours_of)
        self.tell_trend(result.options)
        self.tell_seed(result.options["rng"])

    def tell_seed(self, seed: int) -> None:
        if not hasattr(self.args, "rng"):
            self.say(f"drew seed {seed}: pass --seed {seed} to repeat this result")
