"""Which file, and which of its channels, each map of a set comes from."""

from __future__ import annotations

import os
import posixpath
import re
import unicodedata
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from texcore import files
from texcore.files.decoders.picture import Picture
from texcore.files.file_format import FilePath
from texcore.materials.channels import (
    KINDS,
    LETTERS,
    ROLES,
    TRIPLES,
    Channel,
    Packing,
    packing_of,
    roles_in,
)
from texcore.materials.file_names import KIND_OF_WORD, FileName
from texcore.materials.initials import with_initials_settled
from texcore.materials.maps import channel_of_grey, is_grey, with_known_white
from texcore.materials.record import Record
from texcore.materials.roles import MapFile, best_for, is_picture, listed, map_files, other_maps
from texcore.materials.sources import SetFiles
from texcore.pixels.arrays import channel_count, require_finite
from texcore.pixels.transparency import alpha_of
from texcore.runtime import checks
from texcore.runtime.errors import InputError
from texcore.runtime.memory import require_memory

_SELECTION = re.compile(r"(.+?)(?::([rgba]))?(:invert)?")


class Choice(NamedTuple):
    file: FileName
    packing: Packing
    is_certain: bool = False  # if so, the pixels may not overrule it
    is_whole: bool = False  # whether a grey map may lie in any channel


class Chooser:
    def __init__(self, found: SetFiles) -> None:
        self._found = found
        self._pictures: dict[str, Picture] = {}
        self.outside: list[str] = []  # files that were given a role and are not in the set
        documents = (path for path in found.paths if path.endswith(".mtlx"))
        records = {p: record for p in documents if (record := Record.parsed(found.content(p)))}
        # An earlier result in a subfolder is no part of the set.
        inner = tuple(posixpath.dirname(path) + "/" for path in records)
        own = [path for path in found.paths if not path.startswith(inner)]
        self.paths = own if any(map(is_picture, own)) else found.paths
        self._records = {path: record for path, record in records.items() if path in self.paths}
        self.record: Record | None = None
        self._by_composed = {_composed(path): path for path in self.paths}

    def picture(self, path: str) -> Picture:
        if path not in self._pictures:
            picture = (files.read_picture if path in self.outside else self._found.picture)(path)
            require_finite(picture.pixels, path)
            self._pictures[path] = replace(picture, pixels=with_known_white(picture.pixels))
            held = sum(each.pixels.nbytes for each in self._pictures.values())
            require_memory(held, f"reading {self._found.label}", "use a smaller download")
        return self._pictures[path]

    def chosen(self, given: Mapping[str, FilePath | None]) -> dict[str, Choice]:
        """By role, and then by name for the other maps. What is `given` decides first."""
        label, kinds = self._found.label, {_kind(word): path for word, path in given.items()}
        asked = {
            kind: self._given(kind, os.fsdecode(at)) for kind, at in kinds.items() if at is not None
        }
        dropped = {
            r for kind, at in kinds.items() if at is None for r in roles_in(packing_of(kind))
        }
        color = next((c.file.path for c in asked.values() if "color" in roles_in(c.packing)), None)
        chosen, named = self._recorded(color), []
        try:
            named = map_files(self.paths, chosen["color"].file.path if chosen else color, label)
        except ValueError:
            if not chosen:
                raise
        if not chosen:
            named = with_initials_settled(
                named, self.paths, color, lambda path: self.picture(path).pixels
            )
        taken, by_path = (
            {c.file.path for c in asked.values() if not c.is_certain},
            {f.path: f for f in named},
        )
        recorded = self._written(lambda record: record.digests if record is self.record else ())
        # A packed file that is named for one role still supplies its others.
        candidates = [file for file in named if file.path not in taken or len(file.roles) > 1]
        candidates = [
            each
            for file in candidates
            if file.path not in recorded and (each := self._by_its_pixels(file))
        ]
        for role in dict.fromkeys([*ROLES, *(role for file in candidates for role in file.roles)]):
            is_given = any(role in roles_in(choice.packing) for choice in asked.values())
            if (
                role not in {*chosen, *dropped}
                and not is_given
                and (file := best_for(role, candidates, label))
            ):
                chosen[role] = Choice(
                    file.name, packing_of(file.kind), is_whole=len(packing_of(file.kind)) == 1
                )
        for kind in sorted(asked, key=KINDS.index, reverse=True):
            choice, packed = asked[kind], by_path.get(asked[kind].file.path)
            if packed and kind in packed.roles and len(packed.roles) > 1 and not choice.is_certain:
                choice = Choice(choice.file, packing_of(packed.kind))
            chosen |= dict.fromkeys(roles_in(packing_of(kind)), choice)
        chosen = {role: choice for role, choice in chosen.items() if role not in dropped}
        if "color" not in chosen:
            present = listed(self.paths) or "there are none"
            lack = f"{label} has no colour map among its files ({present})"
            advice = "put color, albedo or diffuse in its name, or name the file for the role color"
            if not {"normal", "height"} & chosen.keys():
                raise InputError(f"{lack}: {advice}")
            warnings.warn(f"{lack}, so it is plain grey: if it has one, {advice}", stacklevel=4)
        return self._with_other_maps(chosen, named)

    def _recorded(self, color: str | None) -> dict[str, Choice]:
        """The maps of the one material that texcore saved here, or of the one with this colour."""
        found = []
        for path, record in self._records.items():
            chosen: dict[str, Choice] = {}
            for name, words in record.channels.items():
                if at := self._beside(path, name):
                    choice = Choice(FileName.of(at), packing_of(words), is_certain=True)
                    chosen |= dict.fromkeys(roles_in(choice.packing), choice)
            if "color" in chosen and color in (None, chosen["color"].file.path):
                found.append((record, chosen))
        if len(found) != 1:
            return {}
        self.record = found[0][0]
        return found[0][1]

    def _beside(self, document: str, name: str) -> str | None:
        """The file that a record names. Zips and macOS may spell its accents another way."""
        wanted = posixpath.join(posixpath.dirname(document), name)
        return wanted if wanted in self.paths else self._by_composed.get(_composed(wanted))

    def _written(self, names_in: Callable[[Record], Iterable[str]]) -> set[str]:
        paths = (
            self._beside(document, name)
            for document, record in self._records.items()
            for name in names_in(record)
        )
        return set(filter(None, paths))

    def _with_other_maps(
        self, chosen: dict[str, Choice], named: list[MapFile]
    ) -> dict[str, Choice]:
        """Another file for a role that is filled, such as a gloss beside a roughness, is spare."""
        color, used = main_choice(chosen).file, {choice.file.path for choice in chosen.values()}
        lead = next((file for file in named if file.path == color.path), MapFile(color, "color"))
        known = used | {file.path for file in named if file.kind != "bump"}
        known |= self._written(lambda record: record.digests)
        shape = self.picture(color.path).pixels.shape
        for name, path in other_maps(self.paths, lead, known).items():
            name = name[:40] + "_map" * (name in KINDS)
            try:
                image = self.picture(path).pixels
            except (OSError, ValueError) as error:
                warnings.warn(f"left out {path}: {error}", stacklevel=2)
                continue
            if (
                abs(image.shape[0] * shape[1] / (image.shape[1] * shape[0]) - 1) < 0.02
                and channel_count(image) <= 4
            ):
                chosen.setdefault(
                    name, Choice(FileName.of(path), (Channel(name),) * channel_count(image))
                )
        return chosen

    def _given(self, kind: str, selection: str) -> Choice:
        packing, match = packing_of(kind), _SELECTION.fullmatch(selection)
        if selection in self._found.paths or os.path.exists(selection) or not match:
            return Choice(
                FileName.of(self._located(selection)), packing, is_whole=len(packing) == 1
            )
        file, letter, invert = FileName.of(self._located(match[1])), match[2], bool(match[3])
        if (letter or invert) and len(packing) > 1:
            raise InputError(
                f"{kind} takes several channels, so give it a whole file, not {selection}"
            )
        if invert:
            packing = (packing[0]._replace(inverted=not packing[0].inverted),)
        skipped = (Channel("0"),) * LETTERS.index(letter or "r")
        return Choice(
            file, skipped + packing, bool(letter or invert), len(packing) == 1 and not letter
        )

    def _by_its_pixels(self, file: MapFile) -> MapFile | None:
        """The names mask, metallic and bump are each used for more than one kind of file."""
        if file.kind not in ("metallic", "mask", "bump") and len(file.roles) == 1:
            return file
        image = self.picture(file.path).pixels
        alpha, grey = alpha_of(image), channel_of_grey(image)
        has_alpha = alpha is not None and bool(np.ptp(alpha))
        if file.kind == "metallic":
            if has_alpha:
                return file._replace(kind="metallic_smoothness")
            if file.name.words[-1] == "m" and grey is None:
                return _unclear(file)
        elif file.kind == "mask":
            if is_grey(image) and (not has_alpha or grey):
                return file._replace(kind="opacity")
            return file if channel_count(image) == 4 else _unclear(file)
        elif file.kind == "bump":
            if grey is None:
                red, green, blue = image[::8, ::8, :3].mean(axis=(0, 1), dtype=np.float64)
                if blue > 1.4 * max(red, green):  # ranked below any file that is named as normals
                    return file._replace(kind="normal", name=replace(file.name, resolution=-1))
        elif len(packing := packing_of(file.kind)) == 4 and alpha is None:
            warnings.warn(
                f"{file.path} has no alpha channel, so it holds no {packing[3].role}", stacklevel=2
            )
            return file._replace(
                kind=",".join(role for role, _ in packing[: 1 if packing[0].role in TRIPLES else 3])
            )
        elif len(packing) < 4 and is_grey(image) and np.ptp(image):
            return _unclear(file)
        return file

    def _located(self, path: str) -> str:
        """The set's file of that path or name, or else a file elsewhere."""
        paths = self._found.paths
        if path in paths:
            return path
        if _composed(path) in self._by_composed:
            return self._by_composed[_composed(path)]
        matches = [p for p in self.paths if _composed(posixpath.basename(p)) == _composed(path)]
        if len(matches) > 1:
            raise InputError(f"{path} could be any of {listed(matches)}: give its folder too")
        matches += [inner for inner in paths if self._found.on_disk(inner) == os.path.abspath(path)]
        if matches:
            return matches[0]
        if not os.path.exists(path):
            raise FileNotFoundError(f"{path} is neither in {self._found.label} nor a file")
        self.outside.append(path)
        return path


def main_choice(chosen: Mapping[str, Choice]) -> Choice:
    """The file that gives the set its name and proportions."""
    return next(chosen[role] for role in ("color", "normal", "height") if role in chosen)


def _composed(name: str) -> str:
    return unicodedata.normalize("NFC", name)


def _unclear(file: MapFile) -> MapFile | None:
    warnings.warn(
        f"{file.path} seems to pack several maps, but its name and its pixels do not say which: "
        f"name a channel for each role, as in roughness={file.path}:g",
        stacklevel=2,
    )
    return None


def _kind(word: str) -> str:
    return checks.one_of("a role", KIND_OF_WORD.get(str(word).lower(), word), KINDS)
