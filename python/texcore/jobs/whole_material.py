"""From a photo or a set of maps to a saved material."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from typing import NamedTuple

from texcore.jobs.job import Job
from texcore.materials.export.layouts import checked_pack
from texcore.materials.export.saving import check_destination
from texcore.materials.material import BLOCK, Material
from texcore.runtime.types import Array


class Destination(NamedTuple):
    path: str
    layout: str
    pack: Mapping[str, str]

    def check(self, job: Job, name: str | None, *inputs: str, extras: Mapping[str, Array]) -> None:
        pack = checked_pack(self.pack, extras)
        check_destination(self.path, self.layout, [*job.inputs, *inputs], name=name, pack=pack)
        if not os.path.isdir(self.path):  # a folder keeps whatever texcore did not write
            job.claim(self.path)

    def write(self, job: Job, material: Material) -> None:
        for line in material.report.splitlines():
            job.say(line)
        if material.findings:
            job.say(material.findings.summary)
        if "relief" in material.options:
            job.say("The height, normal, roughness and occlusion maps are estimates.")
        height, width = material.maps["color"].shape[:2]
        if self.layout != "separate" and (height % BLOCK or width % BLOCK):
            message = (
                f"{width}x{height} is not a multiple of {BLOCK}, so an engine cannot compress it"
            )
            warnings.warn(f"{message}: give --power-of-two, or another --size", stacklevel=2)
        self.say_written(
            job, material.save(self.path, layout=self.layout, pack=self.pack), f"{width}x{height}"
        )
        if "rng" in material.options:
            job.tell_seed(material.options["rng"])

    def say_written(self, job: Job, names: list[str], size: str) -> None:
        job.say_written(self.path, size)
        if len(names) > 1:
            job.say(f"it holds {', '.join(names)}")
