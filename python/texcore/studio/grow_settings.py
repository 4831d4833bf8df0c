"""What the user has chosen for growing an example, as a call for the preview and as a command."""

from __future__ import annotations

import inspect
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

import texcore
from texcore.files.samples import sample
from texcore.imageops.fitting import nearest_pixels, resized_image
from texcore.methods import registry
from texcore.options.common import Preset, Size, Trending, Wrapping
from texcore.options.composite import CompositeGrowing
from texcore.options.kinds import Option
from texcore.options.patches import Transfer
from texcore.pixels.axes import Axes
from texcore.pixels.label_images import label_picture
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array, Shape
from texcore.studio import pictures
from texcore.studio.command import Command, flags_for
from texcore.studio.settings import Settings
from texcore.studio.source import Source
from texcore.studio.strokes import Stroke, painted
from texcore.studio.tasks import Task

METHODS = registry.growing()
METHODS["variational-quilt"] = replace(
    METHODS["variational"],
    title="Variational, from a quilt",
    summary="Copied patches, retouched to match the spectrum and colours",
    options={"start": "quilt"},
)
_SHOWN_FIRST = {"fill": "quilt", "trend": "auto", "likeness": 0.5, "shading": 0.5}
_QUICK_EFFORT = 10  # a method of up to this effort gets the larger preview
_PREVIEW_SIDE, _QUICK_PREVIEW_SIDE = 448, 1024
_SLOWEST, _SLOWEST_PREVIEW_SIDE = ("composite", "variational"), 256


@dataclass(frozen=True, eq=False)
class GrowSettings(Settings):
    source: Source
    job: str = "grow"  # or "layout", "hole" or "transfer"
    method: str = "quilt"
    example_side: int = 512
    is_prepared: bool = False
    side: int = 1024
    layout: tuple[Stroke, ...] = ()
    hole: tuple[Stroke, ...] = ()
    target: Source | None = None  # by default, a sample portrait

    @property
    def example(self) -> Array:
        return _example(self.source, self.example_side, self.is_prepared)

    @property
    def target_picture(self) -> Array:
        return self.target.shown if self.target else sample("astronaut")

    @property
    def drawn_shape(self) -> Shape:
        """The target's proportions, at the chosen size."""
        sides = self.target_picture.shape[:2]
        height, width = (max(round(side * self.side / max(sides)), 1) for side in sides)
        return height, width

    @property
    def labels(self) -> Array:
        """The example's subtextures."""
        return _labels(self.source, self.example_side, self.is_prepared)

    @property
    def commonest_label(self) -> int:
        return int(np.bincount(self.labels.ravel()).argmax())

    @property
    def can_choose_tiling(self) -> bool:
        """The other methods always make a tile."""
        return self.job == "layout" or self.grows_with("tileable")

    def grows_with(self, option: str) -> bool:
        function = METHODS[self.method].load()
        return self.job == "grow" and option in inspect.signature(function).parameters

    @property
    def wraps(self) -> Axes:
        """The axes along which the result repeats, as far as the user can choose them."""
        if not (self.can_choose_tiling and self.value_of(Wrapping.tileable)):
            return Axes()
        return Axes.checked(self.value_of(Wrapping.axes))

    def preview(self, task: Task) -> Array:
        options: dict[str, Any] = self._options() | {"progress": task.report}
        if (trend := options.get("trend")) in Axes._fields and getattr(self.wraps, trend):
            raise InputError(
                "a picture cannot repeat in the direction of its trend: change Repeat, or Keep a "
                "trend"
            )
        if self.job == "hole":
            shape = pictures.fitted(self.source.shape, _QUICK_PREVIEW_SIDE)
            image = resized_image(self.source.shown, shape)
            return texcore.inpaint(image, painted(self.hole, shape) > 0, **options).image
        if self.job == "transfer":
            return texcore.transfer(self.example, self.target_picture, **options).image
        if self.job == "layout":  # everything shrinks, so that the whole painting is seen
            side = min(self.side, _PREVIEW_SIDE)
            shape = pictures.fitted(
                self.example.shape, max(max(self.example.shape) * side // self.side, 128)
            )
            labels = label_picture(nearest_pixels(self.labels, shape))
            example = resized_image(self.example, shape)
            return texcore.composite(
                example, labels=labels, layout=self._layout(side), **options
            ).image
        # Most methods depend on the size of a pixel, so they grow less, and at the true scale.
        method = METHODS[self.method]
        side = _QUICK_PREVIEW_SIDE if method.effort <= _QUICK_EFFORT else _PREVIEW_SIDE
        side = min(self.side, _SLOWEST_PREVIEW_SIDE if self.method in _SLOWEST else side)
        return method.load()(self.example, (side, side), **options).image

    def command(self) -> Command:
        source, stem, options = self.source, self.source.stem, self._options()
        example, output = f"{stem}-example.png", f"{stem}-grown.png"
        if self.job == "hole":
            hole, colour = f"{stem}-hole.png", f"{stem}-color.png"
            images = {hole: lambda: painted(self.hole, source.shape) > 0}
            if source.material:
                images[colour] = lambda: source.image
            inputs: list[Source | str] = [colour if source.material else source, hole]
            return Command(
                "inpaint", inputs, f"{stem}-filled.png", flags_for(options, Transfer), images
            )
        images = {example: lambda: self.example}
        if self.job == "transfer":
            target = f"{stem}-target.png"
            images[target] = lambda: self.target_picture
            return Command(
                "transfer",
                [example, target],
                f"{stem}-drawn.png",
                flags_for(options, Size(), Transfer),
                images,
            )
        if self.job == "layout":
            labels, layout = f"{stem}-labels.png", f"{stem}-layout.png"
            images[labels] = lambda: label_picture(self.labels)
            images[layout] = lambda: self._layout(self.side)
            flags = flags_for(
                {"labels": labels, "layout": layout, **options}, Size(), Wrapping, Trending
            )
            return Command("composite", [example], output, flags, images)
        flags = flags_for({"shape": (self.side, self.side), **options}, Size(), Wrapping, Trending)
        return Command(METHODS[self.method].command, [example], output, flags, images)

    def _options(self) -> dict[str, Any]:
        options: dict[str, Any] = {}
        if self.job == "transfer":
            options |= {"shape": self.drawn_shape, **self.keywords(Transfer)}
        elif self.job == "layout":
            options["fill"] = self.value_of(CompositeGrowing.fill)
        elif self.job == "grow":
            options |= METHODS[self.method].options
        if self.can_choose_tiling:
            options |= self.keywords(Wrapping if self.wraps else Wrapping.tileable)
        if self.grows_with("trend"):
            options |= self.keywords(Trending)
        return options | self.keywords(Preset) | {"rng": self.rng}

    def default_of(self, option: Option[Any]) -> Any:
        return _SHOWN_FIRST.get(option.name, option.default)

    def _layout(self, side: int) -> Array:
        shape: Shape = side, side
        # Strokes stay when the example changes, and it may then have fewer subtextures.
        labels = painted(self.layout, shape, self.commonest_label)
        return label_picture(labels % (int(self.labels.max()) + 1))


@lru_cache(4)
def _example(source: Source, side: int, is_prepared: bool) -> Array:
    image = texcore.prepare(source.shown).image if is_prepared else source.shown
    return resized_image(image, pictures.fitted(image.shape, side))


@lru_cache(4)
def _labels(source: Source, side: int, is_prepared: bool) -> Array:
    example = _example(source, side, is_prepared)
    labels = texcore.composite(example, layout="exemplar", fill="quilt", rng=0).labels
    assert labels is not None
    return labels
