"""`texcore batch`."""

from __future__ import annotations

from texcore.cli.arguments import Arguments, Commands
from texcore.cli.batching.flags import Methods
from texcore.cli.commands import (
    composite,
    gaussian,
    inpaint,
    make_tileable,
    quilt,
    random_phase,
    segment,
    transfer,
    variational,
)


def register(commands: Commands) -> None:
    parser = commands.add(
        "batch",
        run,
        "batch quilt photos -o textures --size 1024x1024 --seed 7",
        "batch make-tileable a.jpg b.jpg -o tiles --format png --scheduler tcp://head:8786",
    )
    methods = Methods(parser, run)
    patchwork = quilt, make_tileable, inpaint, transfer
    for command in (*patchwork, gaussian, variational, random_phase, composite, segment):
        command.register(methods)


def run(args: Arguments) -> int:
    """Run a method on many files, in local processes or on a Dask cluster.

    Run it again to resume. `texcore batch METHOD --help` lists the flags.
    """
    from texcore.cli.batching.batch import run_batch

    return run_batch(args)
