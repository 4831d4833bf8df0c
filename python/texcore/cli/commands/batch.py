"""`texcore batch`."""

from __future__ import annotations

from texcore.cli.arguments import Arguments, Commands
from texcore.cli.batching.flags import Methods
from texcore.cli.commands import add_command
from texcore.methods import registry


def register(commands: Commands) -> None:
    parser = commands.add(
        "batch",
        run,
        "batch quilt photos -o textures --size 1024x1024 --seed 7",
        "batch make-tileable a.jpg b.jpg -o tiles --format png --scheduler tcp://head:8786",
    )
    methods = Methods(parser, run)
    for name, method in registry.by_command().items():
        if method.batchable:
            add_command(methods, name)
    for name in "material", "detile", "mix", "elements", "fit", "sample", "analyze", "compare":
        add_command(methods, name)


def run(args: Arguments) -> int:
    """To resume a batch, run it again. `texcore batch METHOD --help` lists the flags."""
    from texcore.cli.batching.batch import run_batch

    return run_batch(args)
