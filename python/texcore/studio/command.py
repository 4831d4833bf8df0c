"""A command that the page shows. Running that same command is what makes a download."""

from __future__ import annotations

import os
import re
import shlex
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import texcore
from texcore.options.common import Running
from texcore.options.kinds import Option, Options, options_in
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array
from texcore.studio.source import Source
from texcore.studio.tasks import Task


@dataclass(frozen=True, eq=False)
class Command:
    name: str
    inputs: Sequence[Source | str]
    output: str
    flags: Sequence[str]
    images: Mapping[str, Callable[[], Array]] = field(default_factory=dict)  # that it reads
    result: str | None = None  # a pattern for the file that we want, if the output is a folder
    before: Sequence[Command] = ()  # those that write its inputs

    @property
    def text(self) -> str:
        own = " ".join(map(_quoted, ["texcore", *self._words(lambda source: source.argument)]))
        return "\n".join([*(command.text for command in self.before), own])

    @property
    def steps(self) -> list[Command]:
        return [*self.before, self]

    def run(self, folder: Path, task: Task) -> Path:
        for command in self.before:
            command.run(folder, task)
        for name, image in self.images.items():
            texcore.imwrite(folder / name, image())
        words = self._words(lambda source: str(source.path))
        # With -P, no file in the folder can pass for a module.
        with subprocess.Popen(
            [sys.executable, "-P", "-m", "texcore.cli.reporting", *words],
            cwd=folder,
            env=os.environ | {"PYTHONIOENCODING": "utf-8"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        ) as process:
            task.interrupt, error = process.kill, "the command stopped, perhaps for lack of memory"
            try:
                for line in process.stderr or ():
                    if progress := re.fullmatch(r"(\d+)/(\d+)\n", line):
                        task.report(int(progress[1]), int(progress[2]))
                    elif line.startswith("texcore: error: "):
                        error = line.removeprefix("texcore: error: ").strip()
            except BaseException:
                process.kill()
                raise
        if process.returncode:
            raise InputError(error)
        output = folder / self.output
        return next(output.glob(self.result)) if self.result else output

    def _words(self, name_of: Callable[[Source], str]) -> list[str]:
        inputs = [each if isinstance(each, str) else name_of(each) for each in self.inputs]
        return [self.name, *map(_not_a_flag, inputs), "-o", _not_a_flag(self.output), *self.flags]


def flags_for(keywords: Mapping[str, object], *parts: type[Options] | Option[Any]) -> list[str]:
    """The flags that mean the same as these keywords. `parts` declare them, but for plain words."""
    declared, words = options_in(*parts, Running), []
    for name, value in keywords.items():
        if name in declared and not isinstance(value, str):
            words += declared[name].words(value)
        else:
            words += ["--" + name.replace("_", "-"), _not_a_flag(str(value))]
    return words


def _not_a_flag(path: str) -> str:
    return os.path.join(os.curdir, path) if path.startswith("-") else path


def _quoted(word: str) -> str:
    """For a POSIX shell, or on Windows for PowerShell."""
    if os.name != "nt":
        return shlex.quote(word)
    if re.fullmatch(r"[\w.\\:-]+", word):
        return word
    return "'" + re.sub("['\u2018-\u201b]", r"\g<0>\g<0>", word) + "'"
