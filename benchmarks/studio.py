"""How long the studio takes to show a change of each control, on a 13-megapixel photo.

It times the preview from the change to the files that the page fetches.
"""

from __future__ import annotations

import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

from PIL import Image as Picture

from harness import Arguments, Table, Unavailable, best_times, photo_path
from texcore.materials.export.gltf import glb_bytes
from texcore.materials.record import Dimensions
from texcore.studio import pictures
from texcore.studio.source import Source
from texcore.studio.tasks import Task
from texcore.studio.tile_settings import TileSettings

CHANGES = {
    "even the light": {"equalize": 0.5},
    "corners": {"corners": ((90, 80), (60, 4000), (3000, 4050), (3020, 70))},
    "redo": {"redo": (((0.5, 0.5, 0.05),),)},
    "relief": {"relief": 2},
    "exposure": {"exposure": 1},
}


def preview(settings: TileSettings, change: dict[str, object]) -> None:
    changed = settings.changed(**change, _last_tile=dict(settings._last_tile))
    maps = changed.draft(Task("")).maps
    glb_bytes(maps, Dimensions(), "preview")
    pictures.png(maps["color"])


def main() -> int:
    rounds = Arguments(__doc__).parse_args().rounds
    table = Table("The studio's previews")
    warnings.simplefilter("ignore", UserWarning)
    for name in "pebbles_grey", "brick_red":
        try:
            with Picture.open(photo_path(name)) as photo, tempfile.TemporaryDirectory() as folder:
                photo.resize((4160, 3120)).save(path := Path(folder, "photo.jpg"), quality=92)
                settings = TileSettings(Source.read(path))
        except Unavailable as reason:
            table.skip(name, reason)
            continue
        settings.draft(Task(""))
        jobs = {control: partial(preview, settings, change) for control, change in CHANGES.items()}
        for control, seconds in best_times(jobs, rounds).items():
            table.row(f"{name}: {control}", seconds, "s", at_most=1)
    return int(table.missed > 0)


if __name__ == "__main__":
    sys.exit(main())
