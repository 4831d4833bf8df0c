"""A control for each declared option that has a label."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from nicegui import ui

from texcore.options.common import Size
from texcore.options.kinds import Choice, Number, Option, Options, Pair, Switch, Whole, options_in
from texcore.options.materials import USUAL_ROUGHNESS, Estimating
from texcore.studio.advice import halves_of
from texcore.studio.page import widgets
from texcore.studio.settings import Settings

_SIDES = 512, 1024, 2048, 4096, 8192


class OptionControls:
    """`change` takes keywords. A doubt is shown under the control that is its remedy, if any is."""

    def __init__(self, now: Settings, change: Callable[..., None]) -> None:
        self._now, self._change = now, change
        self._doubts: dict[str | None, ui.element] = {None: _doubt_box()}
        self._labels: dict[str, str] = {}
        self.groups: dict[str, ui.element] = {}

    def add(self, *parts: type[Options] | Option[Any]) -> None:
        for name, option in options_in(*parts).items():
            if option.label:
                with widgets.box("group") as self.groups[name]:
                    self._add_control(option, option.label)
                    self._doubts[name], self._labels[name] = _doubt_box(), option.label

    def show_doubts(self, doubts: Iterable[str], advise: Callable[[str, str], str]) -> None:
        """`advise` takes a remedy that has no control here and its advice, and rewords that."""
        for box in self._doubts.values():
            box.clear()
        shown = set()  # two steps may find the same fault, and differ only in their advice
        for doubt in doubts:
            remedy, (finding, advice) = getattr(doubt, "remedy", None), halves_of(doubt)
            if remedy in self._labels:
                advice = advice.replace(remedy, self._labels[remedy], 1)
            elif remedy:
                advice = advise(remedy, advice)
            text = f"{finding}: {advice}." if advice else f"{finding}."
            if text not in shown:
                shown.add(text)
                with self._doubts.get(remedy, self._doubts[None]):
                    ui.label(text).classes("doubt")

    def _add_control(self, option: Option[Any], label: str) -> None:
        def change(value: Any) -> None:
            self._change(**{option.name: value})

        value = self._now.value_of(option)
        match option:
            case Size():
                _add_size(label, value, change)
            case Pair():
                _add_pair((f"{label} across", f"{label} down"), value, change)
            case Number(slider=tuple(ends)):
                widgets.slider(label, ends, value, change, option.unit)
            case Number():
                widgets.number(label, value, change)
            case Choice(choices=dict(titles)) | Whole(offered=dict(titles)):
                widgets.select(label, titles, value, change)
            case Switch(titles=dict(titles)):
                values = {title: each for each, title in titles.items()}  # a select takes no None
                listed = {title: title for title in values}
                widgets.select(label, listed, titles[value], lambda title: change(values[title]))
            case Switch():
                widgets.switch(label, value, change)
            case Estimating.roughness:
                widgets.range_slider(label, value or USUAL_ROUGHNESS, change)


def _doubt_box() -> ui.element:
    return widgets.box("group doubts").props("role=alert")


def _add_pair(
    labels: tuple[str, str], now: tuple[int, int] | None, change: Callable[[Any], None]
) -> Callable[[], None]:
    """Two whole numbers, across and down, which count once both are given or neither is."""

    def apply(_: object = None) -> None:
        values = down.value, across.value
        if values.count(None) != 1:
            change(None if None in values else tuple(map(round, values)))

    with widgets.box("bar"):
        across = widgets.number(labels[0], now[1] if now else None, apply)
        down = widgets.number(labels[1], now[0] if now else None, apply)
    return apply


def _add_size(label: str, now: tuple[int, int] | None, change: Callable[[Any], None]) -> None:
    def choose(side: int | str) -> None:
        if side == "other":
            apply_other()
        else:
            change(None if side == "own" else (side, side))

    offered: dict[Any, str] = {
        "own": "Automatic",
        **{n: f"{n} \u00d7 {n}" for n in _SIDES},
        "other": "Other",
    }
    chosen = next((n for n in _SIDES if now == (n, n)), "other") if now else "own"
    size = widgets.select(label, offered, chosen, choose)
    with widgets.box("").bind_visibility_from(size, "value", value="other"):
        apply_other = _add_pair(("Width", "Height"), now or (_SIDES[1], _SIDES[1]), change)
