"""The studio's temporary folder, and the list of the only files that it serves."""

from __future__ import annotations

import os
import re
import secrets
import shutil
import threading
from pathlib import Path

MOST_UPLOAD_BYTES = 2 * 10**9
UPLOAD_LIMIT = f"{MOST_UPLOAD_BYTES // 10**9} GB"
MOST_OUTPUTS = 4
_MOST_BYTES_IN_MEMORY = 200 * 10**6
NOT_ON_WINDOWS = '<>:"|?*'
_NOT_IN_A_NAME = re.compile(rf"[\x00-\x1f\x7f\ud800-\udfff{NOT_ON_WINDOWS * (os.name == 'nt')}]")
_LONGEST_NAME_BYTES = 200


class Workspace:
    """`prefix` is the path under which the page is served."""

    def __init__(self, folder: Path, prefix: str) -> None:
        self.folder, self.prefix = folder, prefix
        self.uploads: dict[str, Path] = {}
        self._published: dict[str, bytes | Path] = {}
        self._outputs: list[Path] = []
        self._lock = threading.RLock()  # a finalizer may call `remove` at any time

    def new_folder(self) -> Path:
        folder = self.folder / secrets.token_hex(8)
        folder.mkdir()
        return folder

    def new_output_folder(self) -> Path:
        """For a full-size result. Only the latest few are kept, since each can be made again."""
        folder = self.new_folder()
        with self._lock:
            self._outputs.append(folder)
            old = self._outputs.pop(0) if len(self._outputs) > MOST_OUTPUTS else None
        if old:
            self.remove(old)
        return folder

    def remove(self, folder: Path) -> None:
        with self._lock:
            for key, content in list(self._published.items()):
                if isinstance(content, Path) and content.is_relative_to(folder):
                    del self._published[key]
        shutil.rmtree(folder, ignore_errors=True)

    def place_for(self, name: str) -> Path:
        """A new path for a user's file, with as much of its name as this system allows."""
        name = _NOT_IN_A_NAME.sub("_", re.split(r"[/\\]", name)[-1]).strip(". ")
        end = name.encode()[-_LONGEST_NAME_BYTES:].decode(errors="ignore")
        return self.new_folder() / (end or "photo")

    def publish(self, content: bytes | Path, extension: str) -> str:
        """The address of a file. Bytes are for previews, and the oldest ones are forgotten."""
        key = secrets.token_hex(8) + extension
        with self._lock:
            self._published[key] = content
            sizes = {k: len(v) for k, v in self._published.copy().items() if isinstance(v, bytes)}
            while len(sizes) > 8 and sum(sizes.values()) > _MOST_BYTES_IN_MEMORY:
                oldest = next(iter(sizes))
                del sizes[oldest], self._published[oldest]
        return f"{self.prefix}/files/{key}"

    def published(self, key: str) -> bytes | Path | None:
        return self._published.get(key)

    def in_plain_words(self, message: object) -> str:
        """A message as a sentence, without the paths of our own folders."""
        text = re.sub(re.escape(str(self.folder)) + r"[/\\][0-9a-f]+[/\\]", "", str(message))
        if text.partition(" ")[0].isalpha():  # a file's name keeps its case
            text = text[:1].upper() + text[1:]
        return text + "." * (not text.endswith("."))
