"""One file's run of a command, as a worker sees it."""

from __future__ import annotations

import io
import os
import threading
import warnings
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass

import texcore
from texcore.cli.arguments import Arguments, in_flag_terms
from texcore.cli.batching.plan import Item, each, shared_files
from texcore.cli.command_job import CommandJob
from texcore.files import write_atomically
from texcore.jobs.material_files import map_output
from texcore.materials.sources import is_set
from texcore.runtime.errors import USER_ERRORS

# Streams and warning filters belong to the whole process, and a Dask worker may have threads.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Task:
    item: Item
    args: Arguments  # the command's own, with paths that hold in any working directory
    staging: str
    dry_run: bool = False  # stop when the checks have passed and the work would start


@dataclass(frozen=True)
class Outcome:
    error: str | None = None
    refused: bool = False  # the image can be read, but the command's checks did not pass
    staging: str = ""
    warnings: tuple[str, ...] = ()


WORKER_DIED = Outcome("its worker died, perhaps for lack of memory")


def task_for(item: Item, args: Arguments, seed: int, staging: str) -> Task:
    path = os.path.abspath(item.path)
    options = vars(args) | shared_files(args, os.path.abspath)
    options |= {args.varying: [path] if args.varying_is_list else path, "rng": seed}
    options |= {"inputs": [path], "output": os.path.join(args.output, ""), "run": args.run_one}
    if args.batching.makes_materials:  # photos and sets may be mixed, and each takes its own flags
        options["flags_by_kind"] = {}
    return Task(item, Arguments(**options), staging)


def perform(task: Task, threads: int) -> Outcome:
    """Write the outputs into a new staging folder. `threads` applies if --threads is absent."""
    folder = os.path.join(task.staging, os.urandom(6).hex(), "")
    try:
        os.mkdir(folder)
    except OSError as error:
        return Outcome(f"a worker cannot write into {task.args.output}: {error.strerror}")
    args = Arguments(**{"threads": threads} | vars(task.args))
    args.output = folder + task.item.outputs[0]
    for flag in args.side_outputs:
        if names := getattr(args, flag, None):
            setattr(args, flag, each(names, lambda name: map_output(args.output, name)))

    def progress(done: int, total: int) -> None:
        # An interrupted batch removes its staging folder, which tells a cluster's workers to stop.
        if task.dry_run or not os.path.isdir(folder):
            raise _Stop

    def for_user(message: object) -> str:
        return in_flag_terms(str(message), args).replace(folder, task.args.output)

    args.progress, args.json = progress, True
    printed = io.StringIO()  # the batch replaces the command's lines with its own
    with (
        _ONE_AT_A_TIME,
        redirect_stdout(printed),
        redirect_stderr(io.StringIO()),
        warnings.catch_warnings(record=True) as caught,
    ):
        try:
            args.run(args)
            if args.batching.prints:
                write_atomically(args.output, printed.getvalue().encode())
        except _Stop:
            return Outcome(None if task.dry_run else "its staging folder was removed")
        except MemoryError:
            return Outcome("the memory ran out: ask for a smaller output or fewer workers")
        except Exception as error:
            if isinstance(error, USER_ERRORS):
                return Outcome(for_user(error), refused=task.dry_run and _is_readable(args))
            return Outcome(f"unexpected {error!r}")
    return Outcome(staging=folder, warnings=tuple(for_user(one.message) for one in caught))


class _Stop(BaseException):
    """Ends a method from its progress callback."""


def _is_readable(args: Arguments) -> bool:
    try:
        if args.batching.makes_materials and is_set(args.inputs[0]):
            texcore.Material.read(args.inputs[0])
        elif args.batching.reads_models:
            texcore.load_model(args.inputs[0])
        else:
            CommandJob(args).read(args.inputs[0], finite=not args.batching.allows_nan)
    except (ValueError, OSError, MemoryError):
        return False
    return True
