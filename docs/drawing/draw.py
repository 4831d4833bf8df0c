"""Redraws the pictures in docs/images. CONTRIBUTING.md lists the packages that this needs."""

from __future__ import annotations

import argparse
from pathlib import Path

import pages
import samples
from sheets import sheet

import photos

FOLDER = Path(__file__).parents[1] / "images"


def main() -> None:
    """Each picture takes the name of the function that makes its rows."""
    pictures = *photos.PICTURES, *samples.PICTURES, *pages.PICTURES
    by_name = {picture.__name__.replace("_", "-"): picture for picture in pictures}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"only these, of: {', '.join(by_name)}")
    names = parser.parse_args().names or by_name
    if unknown := set(names) - set(by_name):
        parser.error(f"no picture is named {', '.join(sorted(unknown))}")
    for name in names:
        print(name, flush=True)
        sheet(*by_name[name]()).save(FOLDER / f"{name}.jpg", quality=85)


if __name__ == "__main__":
    main()
