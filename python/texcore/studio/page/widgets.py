"""Small parts that both views use, so that they look alike."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from nicegui import ui

from texcore.studio.page.elements import Painter, Repeats

_BRUSH_WIDTH = 0.06


def box(classes: str) -> ui.element:
    return ui.element("div").classes(classes)


@contextmanager
def panel(heading: str, classes: str = "") -> Iterator[tuple[ui.element, ui.element]]:
    """Yields the bar above the picture, and the stage that holds it."""
    with box(f"panel {classes}"):
        with box("bar") as bar:
            ui.label(heading).classes("heading")
            box("spacer")
        yield bar, box("stage")


def button(text: str, icon: str | None, on_click: Callable[[], Any] | None = None) -> ui.button:
    return ui.button(text, icon=icon, on_click=on_click, color=None).props(
        "flat dense padding='4px 8px'"
    )


def icon_button(name: str, icon: str, on_click: Callable[[], Any] | None = None) -> ui.button:
    made = ui.button(icon=icon, on_click=on_click, color=None).props(
        "flat dense size=sm padding=6px"
    )
    made.props["aria-label"] = name
    return made.tooltip(name)


def main_button(text: str, icon: str, on_click: Callable[[], Any] | None = None) -> ui.button:
    return ui.button(text, icon=icon, on_click=on_click).props("unelevated text-color=black")


def toggle(options: Mapping[Any, str], value: Any, change: Callable[[Any], Any]) -> ui.toggle:
    made = ui.toggle(dict(options), value=value, on_change=lambda event: change(event.value))
    return made.props(
        "dense unelevated no-caps padding='4px 10px' "
        "color=grey-9 toggle-color=grey-3 toggle-text-color=black"
    )


def select(
    label: str, options: Mapping[Any, str], value: Any, change: Callable[[Any], Any]
) -> ui.select:
    made = ui.select(
        dict(options), label=label, value=value, on_change=lambda event: change(event.value)
    )
    return made.props("dense options-dense outlined")


def switch(label: str, value: bool, change: Callable[[bool], Any]) -> ui.switch:
    return ui.switch(label, value=value, on_change=lambda event: change(bool(event.value))).props(
        "dense"
    )


def slider(
    label: str, ends: tuple[float, float], value: float, change: Callable[[float], Any], unit: str
) -> None:
    """`change` is called when it is let go. A number with no unit is shown as a percentage."""

    def text(number: float) -> str:
        if unit:
            return f"{number:+.2f} {unit}"
        return f"{number:.0%}" if number or ends[0] < 0 else "Off"

    made = _labelled(
        label, lambda: ui.slider(min=ends[0], max=ends[1], step=0.05, value=value), text
    )
    made.on("change", lambda event: change(round(float(event.args), 2)))


def range_slider(
    label: str, value: tuple[float, float], change: Callable[[tuple[float, float]], Any]
) -> None:
    ends = {"min": value[0], "max": value[1]}
    made = _labelled(
        label,
        lambda: ui.range(min=0, max=1, step=0.05, value=ends),
        lambda now: f"{now['min']:.2f} to {now['max']:.2f}",
    )
    made.on("change", lambda e: change((round(e.args["min"], 2), round(e.args["max"], 2))))


def _labelled(label: str, make: Callable[[], ui.element], text: Callable[[Any], str]) -> ui.element:
    with box("slider"):
        with box("bar hint"):
            ui.label(label)
            box("spacer")
            shown = ui.label()
        made = make().props("dense")
    made.props["aria-label"] = label
    shown.bind_text_from(made, "value", text)
    return made


def number(label: str, value: float | None, change: Callable[[Any], Any]) -> ui.number:
    """It sets no limits of its own, so that a value out of range is refused by name."""
    made = ui.number(label, value=value, on_change=lambda event: change(event.value))
    return made.props("dense outlined debounce=600")


def brush_tools(
    painter: Painter | Repeats, undo: Callable[[], Any], clear: Callable[[], Any]
) -> None:
    width = ui.slider(min=0.01, max=0.25, step=0.005, value=_BRUSH_WIDTH).props("dense")
    width.props["aria-label"] = "Brush size"
    width.tooltip("Brush size").on_value_change(lambda event: painter.show(brushWidth=event.value))
    painter.show(brushWidth=_BRUSH_WIDTH)
    box("spacer")
    icon_button("Undo", "undo", undo)
    icon_button("Clear", "delete_outline", clear)
