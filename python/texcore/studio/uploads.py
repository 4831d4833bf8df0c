"""Files that were chosen together, as one set of maps."""

from __future__ import annotations

import re
import zipfile
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path

from texcore.runtime.errors import InputError


def zip_name_for(paths: Sequence[Path]) -> str:
    """After the words with which all of their names begin."""
    columns = zip(*(re.split(r"([\W_])", path.stem) for path in paths), strict=False)
    words = [column[0] for column in takewhile(lambda column: len(set(column)) == 1, columns)]
    return ("".join(words).strip("._- ") or "set") + ".zip"


def write_zip(target: Path, paths: Sequence[Path]) -> None:
    name, count = Counter(path.name for path in paths).most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} of the files are named {name}: choose the maps of one material")
    with zipfile.ZipFile(target, "w") as archive:
        for path in paths:
            archive.write(path, path.name)
