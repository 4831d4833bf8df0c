"""The controls of a tile and its material. A doubt is shown under the one that is its remedy."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from nicegui import ui

from texcore.studio.page import widgets
from texcore.studio.tile_settings import TileSettings

_SIDES = 512, 1024, 2048, 4096, 8192
_AXES = {"both": "Both ways", "horizontal": "Left to right", "vertical": "Top to bottom"}
_RAISED = {"Automatic": None, "Bright ones": False, "Dark ones": True}
# What the page calls the options that a doubt may name.
_NAMES = {
    "lower equalize": "even the light less",
    "lower clean": "clean less",
    "set invert": "choose the raised parts",
    "with sample_mask": "with the Leave out brush",
    "seed": "variation",
}


class TileControls:
    def __init__(
        self, now: TileSettings, change: Callable[..., None], add_variation: Callable[[], None]
    ) -> None:
        self._change = change
        self._doubts: dict[str, ui.label] = {}
        ui.label("Tile").classes("heading")
        with self._remedy("corners|crop|mask"):
            self._add_pair(("Periods across", "Periods down"), now.periods, "periods")
        with self._remedy("straighten"):
            widgets.switch("Straighten", now.straighten, self._setter("straighten"))
        with self._remedy("equalize"):
            widgets.slider("Even the light", 1, now.equalize, self._setter("equalize"))
        with self._remedy("clean"):
            widgets.slider("Clean", 4, now.clean, self._setter("clean"))
        self._add_size(now)
        widgets.select("Repeat", _AXES, now.axes, self._setter("axes"))
        with self._remedy("seed"):
            add_variation()
        ui.label("Material").classes("heading")
        if not now.source.material:
            self._add_estimates(now)
        with widgets.box("bar"):
            widgets.number("Width (m)", now.width, self._setter("width"))
            widgets.number("Depth (m)", now.depth, self._setter("depth"))

    def show_doubts(self, doubts: Iterable[str]) -> None:
        texts: dict[str, list[str]] = {words: [] for words in self._doubts}
        for doubt in doubts:
            remedy = doubt.rpartition(": ")[2]
            found = [(at.start(), words) for words in texts if (at := re.search(words, remedy))]
            plain = re.sub("|".join(_NAMES), lambda name: _NAMES[name[0]], doubt)
            texts[min(found)[1] if found else next(iter(texts))].append(plain)
        for words, label in self._doubts.items():
            label.set_text(" ".join(texts[words]))
            label.set_visibility(bool(texts[words]))

    @contextmanager
    def _remedy(self, words: str) -> Iterator[None]:
        with widgets.box("group"):
            yield
            self._doubts[words] = ui.label().classes("doubt").props("role=alert")
        self._doubts[words].set_visibility(False)

    def _setter(self, name: str) -> Callable[[Any], None]:
        return lambda value: self._change(**{name: value})

    def _add_estimates(self, now: TileSettings) -> None:
        widgets.slider("Relief", 3, now.relief, self._setter("relief"))
        widgets.slider("Detail", 3, now.detail, self._setter("detail"))
        with self._remedy("invert"):
            widgets.select(
                "Raised parts",
                {name: name for name in _RAISED},
                next(name for name, invert in _RAISED.items() if invert is now.invert),
                lambda name: self._change(invert=_RAISED[name]),
            )
        widgets.range_slider("Roughness", now.roughness, self._setter("roughness"))
        widgets.slider("Metallic", 1, now.metallic, self._setter("metallic"))
        with self._remedy("exposure"):
            stops = "{:+.2f} stops".format
            widgets.slider("Exposure", 4, now.exposure, self._setter("exposure"), -4, stops)

    def _add_pair(
        self, labels: tuple[str, str], now: tuple[int, int] | None, name: str
    ) -> Callable[[], None]:
        """Two whole numbers, across and down, which count once both are given or neither is."""

        def apply(_: object = None) -> None:
            values = down.value, across.value
            if values.count(None) != 1:
                self._change(**{name: None if None in values else tuple(map(round, values))})

        with widgets.box("bar"):
            across, down = (
                widgets.number(label, value, apply)
                for label, value in zip(labels, (now or (None, None))[::-1], strict=True)
            )
        return apply

    def _add_size(self, now: TileSettings) -> None:
        def choose(side: int | str) -> None:
            if side == "other":
                apply_other()
            else:
                self._change(shape=None if side == "own" else (side, side))

        options: dict[int | str, str] = {"own": "Automatic"}
        options |= {side: f"{side} \u00d7 {side}" for side in _SIDES}
        squares = (side for side in _SIDES if now.shape == (side, side))
        chosen = next(squares, "other") if now.shape else "own"
        size = widgets.select("Size", options | {"other": "Other"}, chosen, choose)
        with widgets.box("").bind_visibility_from(size, "value", value="other"):
            apply_other = self._add_pair(
                ("Width", "Height"), now.shape or now.source.shape, "shape"
            )
