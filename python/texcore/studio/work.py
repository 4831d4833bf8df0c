"""Each browser tab's settings, which outlive its page so that reloading it loses nothing."""

from __future__ import annotations

from dataclasses import dataclass, replace

from texcore.studio.floor_settings import FloorSettings, MixSettings
from texcore.studio.grow_settings import GrowSettings
from texcore.studio.source import Source
from texcore.studio.tile_settings import TileSettings

_MOST_TABS = 8  # each may hold a photo


@dataclass
class Work:
    tile: TileSettings | None = None
    grow: GrowSettings | None = None
    floor: FloorSettings | None = None
    mix: MixSettings | None = None
    view: str = "tile"

    @classmethod
    def on(cls, source: Source | None) -> Work:
        return cls(TileSettings(source), GrowSettings(source)) if source else cls()


class WorkOfTabs:
    """A new tab starts with a copy of the work of the tab that was loaded last."""

    def __init__(self, source: Source | None) -> None:
        self._works: dict[str | None, Work] = {None: Work.on(source)}

    def of(self, tab: str | None) -> Work:
        latest = next(reversed(self._works.values()))
        work = self._works[tab] = self._works.pop(tab, replace(latest))
        if len(self._works) > _MOST_TABS:
            del self._works[next(iter(self._works))]
        return work
