"""The files of a set, whether they are in a folder, in a zip or in memory."""

from __future__ import annotations

import io
import os
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import IO, Any, BinaryIO, TypeAlias

from texcore import files
from texcore.files.atomic import naming_errors
from texcore.files.decoders.picture import Picture
from texcore.files.file_format import SIGNATURE_BYTES, FilePath, extension_of
from texcore.files.formats import READABLE_EXTENSIONS, format_from_content
from texcore.materials.lone_files import is_lone_set
from texcore.runtime.errors import InputError, InputTypeError
from texcore.runtime.memory import require_memory

SetSource: TypeAlias = "FilePath | bytes | BinaryIO | Mapping[str, bytes]"

MOST_FILES = 1000
MOST_UNPACKED_BYTES = 4 * 10**9
_CHUNK = 2**20
_UTF8_FLAG = 0x800
_METHODS = zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED
_ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeDecodeError)


@dataclass(frozen=True)
class SetFiles:
    label: str  # for messages
    name: str | None  # of the material, if the source has one
    paths: list[str]  # within the set, with forward slashes
    picture: Callable[[str], Picture]
    content: Callable[[str], bytes]  # of a small file that is no picture
    path: str | None = None  # of the folder or the zip

    def on_disk(self, inner: str) -> str | None:
        is_folder = self.path and os.path.isdir(self.path)
        return os.path.join(self.path or "", *inner.split("/")) if is_folder else None


def is_set(path: str) -> bool:
    """Whether a path names a folder, a zip or a file of packed maps, and so not a photo."""
    if os.path.isdir(path) or extension_of(path) == ".zip":
        return True
    if not os.path.isfile(path):
        return False
    with naming_errors("read", path), open(path, "rb") as file:
        if file.read(4) in _ZIP_SIGNATURES:
            return True
    return _is_lone_set(path)


def _is_lone_set(path: str) -> bool:
    return os.path.isfile(path) and extension_of(path) in READABLE_EXTENSIONS and is_lone_set(path)


def name_of(path: str) -> str:
    name = os.path.basename(os.path.abspath(path))
    return name if os.path.isdir(path) else os.path.splitext(name)[0]


@contextmanager
def opened(source: Any) -> Iterator[SetFiles]:
    with ExitStack() as stack:
        if isinstance(source, Mapping):
            paths = sorted(path for path in source if not _is_hidden(path))
            yield SetFiles(
                "the set",
                None,
                paths,
                lambda p: files.decode_picture(source[p], p),
                source.__getitem__,
            )
        elif isinstance(source, bytes | bytearray):
            yield _zip(io.BytesIO(source), "the zip", None)
        elif hasattr(source, "read"):
            yield _zip(source if source.seekable() else io.BytesIO(source.read()), "the zip", None)
        elif not isinstance(source, str | os.PathLike):
            raise InputTypeError(f"source must be a folder or a zip, not {type(source).__name__}")
        elif os.path.isdir(path := os.fsdecode(source)):
            yield _folder(path)
        elif _is_lone_set(path):
            yield SetFiles(
                path,
                name_of(path),
                [os.path.basename(path)],
                lambda _: files.read_picture(path),
                lambda _: b"",
                os.path.abspath(path),
            )
        else:
            with naming_errors("read", path):
                if os.path.exists(path) and not os.path.isfile(path):
                    raise OSError("it is not a regular file")
                file = stack.enter_context(open(path, "rb"))
            yield _zip(file, path, path)


def folder_paths(folder: str) -> list[str]:
    """The files in a folder and its subfolders, but for hidden ones."""

    def refuse(error: OSError) -> None:
        raise error

    paths: list[str] = []
    count = 0
    with naming_errors("read", folder):
        for parent, folders, names in os.walk(folder, onerror=refuse):
            folders[:] = [name for name in folders if not _is_hidden(name)]
            names = [name for name in names if not _is_hidden(name)]
            if (count := count + len(names) + len(folders)) > MOST_FILES:
                raise _too_many(folder)
            paths += [os.path.relpath(os.path.join(parent, name), folder) for name in names]
    return sorted(path.replace(os.sep, "/") for path in paths)


def _folder(folder: str) -> SetFiles:
    paths = folder_paths(folder)
    return SetFiles(
        folder,
        name_of(folder),
        paths,
        lambda path: files.read_picture(os.path.join(folder, path)),
        lambda path: _start_of(open(os.path.join(folder, path), "rb")),
        os.path.abspath(folder),
    )


class _ShortReads:
    """zipfile reads its whole list of members in one call, so a huge list is refused unparsed."""

    def __init__(self, file: BinaryIO, label: str) -> None:
        self._file, self._label = file, label

    def read(self, count: int = -1) -> bytes:
        if count > _CHUNK:
            raise _too_many(self._label)
        return self._file.read(count)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)


def _zip(file: BinaryIO, label: str, path: str | None) -> SetFiles:
    try:
        archive = zipfile.ZipFile(_ShortReads(file, label))
    except _DAMAGE:
        raise OSError(f"cannot read {label}: it is not a zip file, or is cut short") from None
    members = archive.infolist()
    if len(members) > MOST_FILES:
        raise _too_many(label)
    if (size := sum(member.file_size for member in members)) > MOST_UNPACKED_BYTES:
        raise InputError(
            f"{label} would unpack to {size / 1e9:,.1f} GB, and the limit for a zip is "
            f"{MOST_UNPACKED_BYTES / 1e9:.0f} GB"
        )
    by_path = {_name_in_zip(member): member for member in members}

    def picture(inner: str) -> Picture:
        name = f"{inner} in {label}"
        with naming_errors("read", name):
            content = _unpacked(archive, by_path[inner], name)
        return files.decode_picture(content, name)

    def content(inner: str) -> bytes:
        member = by_path[inner]
        if member.flag_bits & 1 or member.compress_type not in _METHODS:
            return b""
        with suppress(*_DAMAGE):
            return _start_of(archive.open(member))
        return b""

    paths = sorted(inner for inner in by_path if not (inner.endswith("/") or _is_hidden(inner)))
    return SetFiles(
        label, path and name_of(path), paths, picture, content, path and os.path.abspath(path)
    )


def _name_in_zip(member: zipfile.ZipInfo) -> str:
    """Without a flag it should be in code page 437, but macOS and Linux write UTF-8 anyway."""
    name = member.filename
    if not member.flag_bits & _UTF8_FLAG:
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return unicodedata.normalize("NFC", name).replace("\\", "/")


def _start_of(file: IO[bytes]) -> bytes:
    with file:
        return file.read(_CHUNK)


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str) -> bytes:
    """Reading in chunks stops at the declared size, however much the data would expand."""
    if member.flag_bits & 1:
        raise OSError("it needs a password, so unpack the zip first")
    if member.compress_type not in _METHODS:
        # zipfile puts no bound on what one chunk of bzip2 or LZMA expands to.
        raise OSError("it is not compressed with Deflate, so unpack the zip first")
    require_memory(member.file_size, f"reading {name}", "use a smaller download")
    content = io.BytesIO()
    try:
        with archive.open(member) as file:
            chunk = file.read(SIGNATURE_BYTES)
            format_from_content(chunk)
            while chunk:
                content.write(chunk)
                chunk = file.read(_CHUNK)
    except _DAMAGE as error:
        raise OSError(f"the zip is damaged ({error})") from None
    return content.getvalue()


def _is_hidden(path: str) -> bool:
    parts = [part for part in path.split("/") if part not in (".", "..")]
    return any(part.startswith(".") or part == "__MACOSX" for part in parts)


def _too_many(label: str) -> InputError:
    return InputError(f"{label} holds more than {MOST_FILES:,} files, which is the limit for a set")
