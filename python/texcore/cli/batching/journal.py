"""The record in an output folder of the batch's seed and of how each file was made."""

from __future__ import annotations

import hashlib
import json
import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from typing import Any

from texcore.cli.batching.plan import Item, digest, folded
from texcore.files.atomic import HeldOpenError, naming_errors, put_in_place, require_writable
from texcore.runtime.errors import InputError
from texcore.runtime.signals import unwinding

NAME = ".texcore-batch"
_STAGING = ".texcore-drafts"


class Journal:
    """Workers write into `staging`, and only `publish` puts a file under its own name."""

    def __init__(self, folder: str, database: sqlite3.Connection, staging: str) -> None:
        self._folder, self._database, self.staging = folder, database, staging

    @property
    def seed(self) -> int | None:
        return self._get("seed")

    @seed.setter
    def seed(self, seed: int) -> None:
        self._set("seed", seed)

    def require_free(self, item: Item, content: str) -> None:
        """Refuse to replace an output that an earlier batch made from another input."""
        for name in item.outputs:
            path, entry = os.path.join(self._folder, name), self._get(f"/{folded(name)}")
            if not entry or entry["content"] == content:
                continue
            with suppress(OSError):  # the output is gone, or its input has moved
                earlier = os.path.join(self._folder, entry["name"])
                if os.path.exists(earlier) and not os.path.samefile(entry["input"], item.path):
                    raise InputError(
                        f"{path} was made from {entry['input']}: "
                        "delete it, or use another output folder"
                    )

    def is_finished(self, item: Item, content: str, fingerprint: str) -> bool:
        for name in item.outputs:
            entry, path = self._get(f"/{folded(name)}"), os.path.join(self._folder, name)
            if not entry or (entry["content"], entry["recipe"]) != (content, _short(fingerprint)):
                return False
            try:
                if digest(path, entry.get("members")) != entry["output"]:
                    return False
            except OSError:
                return False
        return True

    def publish(self, item: Item, content: str, fingerprint: str, staging: str) -> None:
        """Put all of an item's outputs in place together. Files that the user added stay."""
        moves: dict[str, str] = {}
        outdated: list[str] = []
        ours: set[str] = set()
        for name in item.outputs:
            staged, path = os.path.join(staging, name), os.path.join(self._folder, name)
            entry: dict[str, Any] = {"name": name, "input": os.path.abspath(item.path)}
            entry["content"], earlier = content, self._get(f"/{folded(name)}") or {}
            older = [os.path.join(path, member) for member in earlier.get("members", ())]
            with suppress(OSError):
                if digest(path, earlier.get("members")) == earlier.get("output"):
                    ours |= {path, *older}
            if os.path.isdir(staged):
                entry["members"] = sorted(os.listdir(staged))
            if os.path.isdir(staged) and os.path.isdir(path):
                moves |= {os.path.join(staged, n): os.path.join(path, n) for n in entry["members"]}
                outdated += [each for each in older if each in ours and each not in moves.values()]
            else:
                moves[staged] = path
            # The entry comes first, so that a file in place is never done again.
            made = {"recipe": _short(fingerprint), "output": digest(staged, entry.get("members"))}
            self._set(f"/{folded(name)}", entry | made)
        for staged, path in moves.items():
            if os.path.isfile(staged):
                require_writable(path)
        with naming_errors("write", os.path.join(self._folder, item.outputs[0])):
            put_in_place(moves, ours.__contains__, outdated)
        shutil.rmtree(staging, ignore_errors=True)

    def _get(self, key: str) -> Any:
        query = "SELECT value FROM entries WHERE key = ?"
        row = self._database.execute(query, [json.dumps(key)]).fetchone()
        return json.loads(row[0]) if row else None

    def _set(self, key: str, value: object) -> None:
        row = json.dumps(key), json.dumps(value)
        self._database.execute("REPLACE INTO entries VALUES (?, ?)", row)


@contextmanager
def opened(folder: str) -> Iterator[Journal]:
    """Open and lock a folder's journal. SQLite's lock ends with its process on every system."""
    path, staging = os.path.join(folder, NAME), os.path.abspath(os.path.join(folder, _STAGING))
    if os.path.exists(folder) and not os.path.isdir(folder):
        raise NotADirectoryError(f"cannot write into {folder}: it is not a folder")
    with naming_errors("make the folder", folder):
        os.makedirs(folder, exist_ok=True)
    with suppress(HeldOpenError):  # it is never replaced, and its lock tells of another batch
        require_writable(path)
    try:
        with (
            unwinding(),
            closing(
                sqlite3.connect(os.path.abspath(path), timeout=0, isolation_level=None)
            ) as database,
        ):
            database.executescript(
                "PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = OFF; BEGIN EXCLUSIVE;"
                "CREATE TABLE IF NOT EXISTS entries (key TEXT PRIMARY KEY, value TEXT); COMMIT"
            )
            shutil.rmtree(staging, ignore_errors=True)  # those of a batch that was killed
            try:
                # A new name, so that an earlier batch's workers see that theirs is gone.
                ours = os.path.join(staging, os.urandom(6).hex())
                os.makedirs(ours)
                yield Journal(folder, database, ours)
            finally:
                shutil.rmtree(staging, ignore_errors=True)
    except sqlite3.Error as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
            raise OSError(f"another batch is writing into {folder}") from None
        raise OSError(f"cannot use {path}: {error}; without it, every file is redone") from None


def _short(fingerprint: str) -> str:
    return hashlib.sha256(fingerprint.encode()).hexdigest()
