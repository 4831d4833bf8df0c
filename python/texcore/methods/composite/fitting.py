"""From an exemplar to its regions, and to the histograms of its subtextures."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from texcore.imageops.trend import Trend
from texcore.methods.composite import regions as label_maps
from texcore.methods.composite.bands import Bands
from texcore.methods.composite.profile import Profile
from texcore.methods.composite.regions import Regions
from texcore.methods.composite.selection import select_cliques, sweeps_to_select
from texcore.methods.composite.statistics import LabelledImage, Subtextures, coherence_by_label
from texcore.options.composite import CompositeFitting
from texcore.pixels.arrays import as_image, channel_count, size_text
from texcore.pixels.normalization import Normalization, Range
from texcore.runtime.memory import require_memory
from texcore.runtime.run import Run
from texcore.runtime.types import Array

_SINGLE_LENGTH, _COMPOSITE_LENGTH = 20, 14  # the longest clique, for one label and for several
ROUNDS = 40
MOST_LENGTH, MOST_ROUNDS = CompositeFitting.clique_length.high, CompositeFitting.rounds.high


@dataclass(frozen=True)
class CompositeFit:
    """All that the Gibbs fill needs, which does not include the exemplar."""

    normalization: Normalization
    range: Range
    bands: Bands
    subtextures: Subtextures
    coherence: Array | None  # of each label. A small exemplar, or an early model file, has none
    profile: Profile | None = None  # if the exemplar has a trend


@dataclass(frozen=True)
class FitPlan:
    """The checked arguments of a fit, and the two stages that carry it out."""

    image: Array
    labels: tuple[Array, Array] | None
    options: dict[str, Any]

    @classmethod
    def checked(
        cls,
        exemplar: Any,
        labels: Any,
        subtextures: int,
        split: Any,
        interactions: bool,
        clique_length: int | None,
        rounds: int | None,
        cliques: int | None,
    ) -> FitPlan:
        image = as_image(exemplar, "exemplar")
        given = label_maps.checked_labels(labels, image)
        subtextures = CompositeFitting.subtextures.checked(subtextures)
        label_maps.chosen_to_split(split, given[1] if given else np.arange(subtextures)[:, None])
        if clique_length is not None:
            clique_length = CompositeFitting.clique_length.checked(clique_length)
        count = max(len(given[1]) if given else 0, subtextures) * (1 if split is False else 2)
        tables = (clique_length or _SINGLE_LENGTH) ** 2 * channel_count(image) * count**2
        need = 2500 * tables + 32 * image.size + (40 + 8 * count) * image.shape[0] * image.shape[1]
        require_memory(need, f"fitting an exemplar {size_text(image.shape)}", "use fewer labels")
        options = {
            "labels": labels,
            "subtextures": subtextures,
            "split": split,
            "interactions": CompositeFitting.interactions.checked(interactions),
            "clique_length": clique_length,
            "rounds": CompositeFitting.rounds.checked(
                (MOST_ROUNDS if cliques else ROUNDS) if rounds is None else rounds
            ),
            "cliques": None if cliques is None else CompositeFitting.cliques.checked(cliques),
        }
        return cls(image, given, options)

    def find_regions(self, trend: Trend, run: Run) -> Regions:
        planes = Normalization.of([self.image]).planes(self.image)
        with run.part(0, 1):
            return Regions.found(
                planes, self.labels, self.options["subtextures"], self.options["split"], run, trend
            )

    def fit_subtextures(self, regions: Regions, trend: Trend, steps: int, run: Run) -> CompositeFit:
        """Choose each subtexture's clique types and measure their histograms.

        This also fills in `clique_length`, whose default depends on the number of labels. It
        reports `steps` steps of progress.
        """
        run.restart()  # so that it does not matter whether the labels were found or given
        count, options = len(regions.parents), self.options
        if options["clique_length"] is None:
            options["clique_length"] = _COMPOSITE_LENGTH if count > 1 else _SINGLE_LENGTH
        normalization = Normalization.of([self.image])
        planes = normalization.planes(self.image)
        profile = Profile.of(trend, planes, regions.labels) if trend else None
        detail = planes - profile.over(regions.labels, trend) if profile else planes
        bands, quantised = Bands.of(detail)
        example = LabelledImage(quantised, regions.labels, count)
        with run.part(steps, sweeps_to_select(run.preset, options["rounds"])):
            subtextures = select_cliques(
                example,
                bands.importance(),
                options["clique_length"],
                options["rounds"],
                options["cliques"],
                options["interactions"],
                run,
            )
        coherence = coherence_by_label(planes, regions.labels)
        return CompositeFit(
            normalization, Range.of(self.image), bands, subtextures, coherence, profile
        )
