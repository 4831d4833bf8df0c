"""A composite model: learn once, and synthesize many times."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from texcore.files.density import Dpi
from texcore.files.file_format import FilePath
from texcore.files.model_file import ModelFile, bytes_array, dpi_entry, write_model
from texcore.imageops.trend import Trend
from texcore.methods.composite import serialization
from texcore.methods.composite.fitting import CompositeFit, FitPlan
from texcore.methods.composite.regions import SUBTEXTURES, Regions
from texcore.methods.composite.sampling import FILL_WORK, LAYOUT_WORK, SampleOptions
from texcore.pixels.arrays import as_image, require_size
from texcore.pixels.axes import NO_AXES, Axes
from texcore.result import Synthesis
from texcore.runtime.errors import InputError
from texcore.runtime.run import Progress, Run, Seed
from texcore.runtime.types import Array, Shape


@dataclass(frozen=True, eq=False, repr=False)
class CompositeModel:
    """An exemplar's label map and the histograms of its subtextures, without its pixels.

    Make one with `fit` or `texcore.load_model`. Its ``icc_profile`` is as in `VariationalModel`.
    """

    _regions: Regions
    _learned: CompositeFit
    _options: dict[str, Any]
    icc_profile: bytes | None = None
    _dpi: Dpi | None = None

    @classmethod
    def fit(
        cls,
        exemplar: ArrayLike,
        *,
        labels: ArrayLike | None = None,
        subtextures: int = SUBTEXTURES,
        split: bool | int | Sequence[int] = False,
        interactions: bool = True,
        clique_length: int | None = None,
        rounds: int | None = None,
        cliques: int | None = None,
        trend: str | None = None,
        preset: str = "tuned",
        rng: Seed = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> CompositeModel:
        """Learn from an exemplar. The options are those of `texcore.composite`."""
        run = Run(preset, rng, threads, progress)
        plan = FitPlan.checked(
            exemplar, labels, subtextures, split, interactions, clique_length, rounds, cliques
        )
        found = Trend.chosen(trend, [plan.image], run.tuned, NO_AXES)
        with run.working(FILL_WORK):
            regions = plan.find_regions(found, run)
            learned = plan.fit_subtextures(regions, found, FILL_WORK, run)
        names = "interactions", "clique_length", "rounds", "cliques"
        kept = {name: plan.options[name] for name in names if plan.options[name] is not None}
        if found:
            kept["trend"] = found.name
        return cls(regions, learned, run.options(**kept))

    @property
    def options(self) -> dict[str, Any]:
        """How the subtextures were learned, given their labels."""
        return dict(self._options)

    @property
    def labels(self) -> Array:
        """(H, W) int32: the exemplar's subtextures."""
        return self._regions.numbers(self._regions.labels)

    @property
    def exemplar_shape(self) -> tuple[int, ...]:
        """The exemplar's shape. Outputs have the same channels."""
        channels = () if self._learned.range.lacks_channel_axis else self._learned.range.low.shape
        return self._regions.labels.shape + channels

    def label_image(self, labels: ArrayLike | None = None) -> Array:
        """Draw the exemplar's labels, or a result's, in the colours to paint a layout with.

        These are the colours that `fit` was given, if any. Both parts of a split label share one.
        """
        return self._regions.label_image(None if labels is None else np.asarray(labels))

    def save(self, path: FilePath) -> None:
        """Write the model to exactly this path, for `texcore.load_model`."""
        options, arrays = serialization.entries(self._regions, self._learned)
        arrays["icc_profile"] = bytes_array(self.icc_profile)
        arrays |= dpi_entry(self._dpi)
        version = 2 if self._learned.profile else 1  # so that older releases open all they can
        write_model(path, serialization.KIND, options | self.options, arrays, version)

    @classmethod
    def _from_file(cls, file: ModelFile) -> CompositeModel:
        return cls(*serialization.restored(file), file.blob("icc_profile"), file.dpi())

    def synthesize(
        self,
        shape: Shape | None = None,
        *,
        layout: str | ArrayLike | None = None,
        fill: str = "gibbs",
        tileable: bool = False,
        axes: str = "both",
        trend: str | None = None,
        sweeps: int | None = None,
        patch_size: int | None = None,
        exemplar: ArrayLike | None = None,
        preset: str | None = None,
        rng: Seed = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Synthesis:
        """Grow a texture from the model. The options are those of `texcore.composite`.

        The preset and the trend default to those of the fit. Only the fill "quilt" needs the
        `exemplar` again, because it copies the exemplar's pixels.
        """
        run = Run(self._options["preset"] if preset is None else preset, rng, threads, progress)
        if trend in (None, "auto"):
            followed = Trend.named(self._options.get("trend", "none"))
        else:
            followed = Trend.chosen(trend, [], run.tuned, Axes.checked(axes, tileable))
        sampling = SampleOptions.checked(
            self.exemplar_shape,
            run,
            shape=shape,
            layout=layout,
            fill=fill,
            tileable=tileable,
            axes=axes,
            trend=followed,
            sweeps=sweeps,
            patch_size=patch_size,
        )
        requested = sampling.requested_layout(self._regions.key)
        if (exemplar is None) == (fill == "quilt"):
            raise InputError("exemplar must be given for the fill 'quilt', and only for it")
        image = None if exemplar is None else as_image(exemplar, "exemplar")
        if image is not None:
            require_size(image, self.exemplar_shape, "exemplar", "the model's")
        with run.working(LAYOUT_WORK + FILL_WORK):
            if image is not None:
                return sampling.quilted_result(
                    self._regions, requested, image, {"exemplar": image}, run
                )
            interactions = self._options["interactions"]
            return sampling.gibbs_result(
                self._regions, requested, self._learned, interactions, {}, run
            )

    def __repr__(self) -> str:
        labels, types = len(np.unique(self.labels)), len(self._learned.subtextures.types)
        return f"<CompositeModel of {self.exemplar_shape}: {labels} labels, {types} clique types>"
