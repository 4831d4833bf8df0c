"""What a saved material says about itself, in attributes of its MaterialX document.

With it, a folder is read back exactly, whatever its files are called, and a later save knows which
files are its own. A folder of format 1 has no record, and is read by its files' names.
"""

from __future__ import annotations

import hashlib
import math
from contextlib import suppress
from typing import Any, NamedTuple
from xml.etree import ElementTree

from texcore.options.materials import TrueSize
from texcore.runtime import checks

FORMAT = 2
DEFAULT_DEPTH = 0.02  # from black to white, as a share of the tile's width


class Dimensions(NamedTuple):
    aspect: float | None = None  # the true width over the height, if the pixels are not square
    width: float | None = None  # in metres
    depth: float | None = None

    @classmethod
    def checked(cls, aspect: Any, width: Any, depth: Any) -> Dimensions:
        if aspect is not None:
            aspect = checks.real_number("aspect", aspect, 1e-6, 1e6)
        return cls(aspect, **TrueSize({"width": width, "depth": depth}).values)

    @property
    def relief(self) -> float:
        """The depth over the width."""
        return self.depth / (self.width or 1) if self.depth is not None else DEFAULT_DEPTH

    def aspect_of(self, shape: tuple[int, ...]) -> float:
        return self.aspect or shape[1] / shape[0]


class Record(NamedTuple):
    channels: dict[str, str]  # each map's file, and the words for what it holds
    digests: dict[str, str]  # each file that was written
    dimensions: Dimensions
    left_over: tuple[str, ...] = ()  # the files of `digests` that only an earlier save wrote

    @classmethod
    def parsed(cls, document: bytes) -> Record | None:
        with suppress(ElementTree.ParseError, ValueError, LookupError):
            root = ElementTree.fromstring(document)
            if root.get("texcore_format") != str(FORMAT):
                return None
            entries = root.iterfind("*[@texcore_file]")
            files = {node.attrib["texcore_file"]: node.attrib for node in entries}
            numbers = (root.get(f"texcore_{name}") for name in Dimensions._fields)
            dimensions = Dimensions(*(None if text is None else float(text) for text in numbers))
            if all(value is None or 0 <= value < math.inf for value in dimensions):
                return cls(
                    {
                        name: each["texcore_holds"]
                        for name, each in files.items()
                        if "texcore_holds" in each
                    },
                    {name: each["texcore_sha256"] for name, each in files.items()},
                    dimensions,
                    tuple(name for name, each in files.items() if "texcore_left_over" in each),
                )
        return None

    def add_to(self, root: ElementTree.Element) -> None:
        root.set("texcore_format", str(FORMAT))
        for name, value in self.dimensions._asdict().items():
            if value is not None:
                root.set(f"texcore_{name}", repr(value))
        for number, (file, digest) in enumerate(self.digests.items()):
            # A constant that nothing uses is valid everywhere, and changes no picture.
            node = ElementTree.SubElement(root, "constant", name=f"file_{number}", type="float")
            node.attrib |= {"texcore_file": file, "texcore_sha256": digest}
            if file in self.channels:
                node.set("texcore_holds", self.channels[file])
            if file in self.left_over:
                node.set("texcore_left_over", "true")


def digest_of(path: str) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def sealed(document: bytes) -> bytes:
    """The document with its own digest after it, by which a later save sees any edit."""
    return document + f"<!-- texcore_sha256 {hashlib.sha256(document).hexdigest()} -->\n".encode()


def is_unedited(document: bytes) -> bool:
    return document == sealed(document[: document.rfind(b"<!--")])
