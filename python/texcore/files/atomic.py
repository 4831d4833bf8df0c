"""The one writer, which puts files and folders in place whole or not at all.

Everything is staged under a hidden name beside its place, and then renamed. After an error, Ctrl-C
or a signal to end, each output is wholly old or wholly new, and nothing staged is left.
"""

from __future__ import annotations

import os
import shutil
import stat
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import count

from texcore.files.file_format import FilePath
from texcore.runtime.signals import uninterrupted, unwinding


def write_atomically(path: FilePath, data: bytes) -> None:
    """Write `data` to `path`. A failure leaves no new file, and an older one as it was."""
    with replacing(os.fsdecode(path)) as staged, open(staged, "wb") as file:
        file.write(data)


class HeldOpenError(PermissionError):
    """Windows does not replace a file that another program has open."""


@contextmanager
def replacing(path: str, extension: str = ".tmp") -> Iterator[str]:
    """Yield the name of an empty file, which becomes `path` on success."""
    require_writable(path)
    target = os.path.realpath(path)
    with _staged_path(os.path.dirname(target), path, extension) as staged:
        # An older file's mode is copied at the end, and until then nobody else may read this one.
        mode = 0o600 if os.path.exists(target) else 0o666
        os.close(os.open(staged, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode))
        yield staged
        put_in_place({staged: target})


@contextmanager
def replacing_folder(path: str) -> Iterator[str]:
    """Yield an empty folder, which becomes `path` on success."""
    target = os.path.realpath(path)
    with scratch_folder(os.path.dirname(target), path) as staged:
        yield staged
        put_in_place({staged: target})


@contextmanager
def adding_to_folder(path: str, is_ours: Callable[[str], bool]) -> Iterator[str]:
    """Yield an empty folder, all of whose files go into `path` on success. See `put_in_place`."""
    target = os.path.realpath(path)
    is_new = not os.path.isdir(target)
    with scratch_folder(os.path.dirname(target) if is_new else target, path) as staged:
        yield staged
        if is_new and _became(staged, target):
            return
        names = sorted(os.listdir(staged))
        put_in_place({os.path.join(staged, n): os.path.join(path, n) for n in names}, is_ours)


@contextmanager
def scratch_folder(parent: str, output: str) -> Iterator[str]:
    """Yield an empty hidden folder, which is removed afterwards. Errors name the `output`."""
    with _staged_path(parent, output) as staged:
        os.mkdir(staged)
        yield staged


def _became(staged: str, target: str) -> bool:
    """Rename a folder, unless another program has made one with files there in the meantime."""
    try:
        os.rename(staged, target)
    except OSError:
        if not os.path.isdir(target):
            raise
        return False
    return True


def put_in_place(
    staged_files: Mapping[str, str],
    is_ours: Callable[[str], bool] = lambda _: True,
    outdated: Sequence[str] = (),
) -> None:
    """Rename each staged file into place and remove what is `outdated`: all of this, or none.

    A file in the way that is not ours is kept under another name, with a warning. A symbolic link
    stays, and the file that it names is replaced.
    """
    with ExitStack() as copies:
        moves, foreign = {}, {path for path in outdated if not is_ours(path)}
        for staged, given in staged_files.items():
            path = os.path.realpath(given) if os.path.islink(given) else given
            if os.path.lexists(path) and not (is_ours(given) or _is_same(staged, path)):
                foreign.add(path)
            if path != given and os.path.isfile(staged):  # it may be on another disk
                copy = copies.enter_context(_staged_path(os.path.dirname(path), given))
                staged = shutil.copyfile(staged, copy)
            moves[staged] = path
        if len({os.path.realpath(path) for path in moves.values()}) < len(moves):
            raise OSError("two of its files are links to one and the same")
        _move_all(moves, foreign, outdated)


def _is_same(staged: str, path: str) -> bool:
    import filecmp

    return os.path.isfile(staged) and os.path.isfile(path) and filecmp.cmp(staged, path, False)


def _move_all(staged_files: Mapping[str, str], foreign: set[str], outdated: Sequence[str]) -> None:
    in_the_way = [path for path in (*staged_files.values(), *outdated) if os.path.lexists(path)]
    kept = {path: _spare_name(path) for path in in_the_way if path in foreign}
    aside = {path: _hidden_name(os.path.dirname(path)) for path in in_the_way if path not in kept}
    moves = [*kept.items(), *aside.items(), *staged_files.items()]
    with uninterrupted():
        for staged, path in staged_files.items():
            with suppress(OSError):  # there is no older one, or the file system has no modes
                shutil.copymode(path, staged)
        if len(staged_files) == 1 and not (kept or outdated or os.path.isdir(moves[-1][0])):
            os.replace(*moves[-1])  # one step, which even a power cut leaves whole
            return
        try:
            for move in moves:
                os.replace(*move)
        except BaseException:
            for source, place in reversed(moves):
                if os.path.lexists(place) and not os.path.lexists(source):
                    os.replace(place, source)
            raise
        for older in aside.values():
            _remove(older)
    for path, spare in kept.items():
        message = f"replaced {path}, which texcore did not write or was changed since"
        warnings.warn(f"{message}: it is kept as {os.path.basename(spare)}", stacklevel=3)


@contextmanager
def _staged_path(folder: str, path: str, extension: str = "") -> Iterator[str]:
    staged = _hidden_name(folder) + extension
    with unwinding(), naming_errors("write", path):
        try:
            yield staged
        finally:
            with uninterrupted():
                _remove(staged)


def _hidden_name(folder: str) -> str:
    # Not made from the target's name, which may already be as long as a name can be.
    return os.path.join(folder, f".texcore-{os.urandom(6).hex()}")


def _spare_name(path: str) -> str:
    names = (f"{path}.bak{number if number > 1 else ''}" for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _remove(path: str) -> None:
    if os.path.isdir(path) and not os.path.islink(path):
        shutil.rmtree(path, ignore_errors=True)
    with suppress(OSError):
        os.unlink(path)


def require_writable_folder(path: str) -> None:
    """Raise OSError unless `path` is a folder that takes files, or one can be made there."""
    with naming_errors("write", path):
        target = os.path.realpath(path)
        if os.path.lexists(target) and not os.path.isdir(target):
            raise NotADirectoryError("it is a file, not a folder")
        holder = target if os.path.isdir(target) else os.path.dirname(target)
        if not os.path.isdir(holder):
            raise FileNotFoundError(f"the folder {holder} does not exist")
        if not os.access(holder, os.W_OK | os.X_OK):
            raise PermissionError(f"the folder {holder} is not writable")


def require_writable(path: str) -> None:
    """Raise OSError unless a file can be put at `path`."""
    with naming_errors("write", path):
        if os.path.isdir(path) or not os.path.basename(path):
            raise IsADirectoryError("it names a folder, not a file")
        folder = os.path.dirname(os.path.realpath(path) if os.path.islink(path) else path) or "."
        if not os.path.exists(folder):
            raise FileNotFoundError(f"the folder {folder} does not exist")
        if not os.path.isdir(folder):
            raise NotADirectoryError(f"{folder} is not a folder")
        with suppress(FileNotFoundError):
            if not stat.S_ISREG(os.stat(path).st_mode):  # renaming would replace a device or pipe
                raise OSError("it is not a regular file")
            if not os.access(path, os.W_OK):
                raise PermissionError("the file is read-only")
            if _is_held_open(path):
                raise HeldOpenError("another program has it open: close it there first")
        if not os.access(folder, os.W_OK | os.X_OK):
            raise PermissionError(f"the folder {folder} is not writable")


def _is_held_open(path: str) -> bool:
    """Windows replaces no file that is open, and refuses to open it for deleting as well."""
    if sys.platform == "win32":
        import _winapi

        delete, share_all, sharing_violation = 0x10000, 7, 32
        try:
            handle = _winapi.CreateFile(path, delete, share_all, 0, _winapi.OPEN_EXISTING, 0, 0)
        except OSError as error:
            return error.winerror == sharing_violation
        _winapi.CloseHandle(handle)
    return False


@contextmanager
def naming_errors(verb: str, path: str) -> Iterator[None]:
    """Reword any OSError as one line that names the user's file, keeping its class and errno."""
    try:
        yield
    except OSError as error:
        if str(error).startswith(f"cannot {verb} {path}: "):
            raise
        named = type(error)(f"cannot {verb} {path}: {error.strerror or error}")
        named.errno = error.errno
        raise named from None
