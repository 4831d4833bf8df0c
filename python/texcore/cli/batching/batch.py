"""A batch from start to summary."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace

from texcore.cli.arguments import Arguments
from texcore.cli.batching import journal
from texcore.cli.batching.cluster import Cluster
from texcore.cli.batching.plan import Item, digest, file_seed, options_fingerprint, plan
from texcore.cli.batching.processes import Processes
from texcore.cli.batching.task import WORKER_DIED, Outcome, Task, task_for
from texcore.cli.terminal import complain, say
from texcore.runtime.checks import whole_number
from texcore.runtime.errors import InputError
from texcore.runtime.run import resolve_seed
from texcore.runtime.thread_limit import MAX_THREADS
from texcore.runtime.threads import thread_count

SOME_FAILED = 1
Workers = Processes | Cluster


def run_batch(args: Arguments) -> int:
    if args.workers is not None:
        whole_number("--workers", args.workers, 1, MAX_THREADS)
        if args.scheduler is not None:
            raise InputError("--workers is for local processes: a cluster has its own workers")
    threads = thread_count(args.threads) if hasattr(args, "threads") else None
    seed = resolve_seed(getattr(args, "rng", None))
    items, options = plan(args), options_fingerprint(args)
    with journal.opened(args.output) as log:
        if not hasattr(args, "rng") and log.seed is not None:
            seed = log.seed
        batch = _Batch(args, log, seed, options)
        tasks = batch.unfinished(items)
        local = args.scheduler is None or not tasks
        workers = Processes(args.workers, threads) if local else Cluster(args.scheduler)
        with closing(workers):
            if not batch.skipped:  # a finished file shows that the flags are good
                _check_flags(tasks, workers)
            log.seed = seed
            if not hasattr(args, "rng"):
                say(f"using seed {seed}: pass --seed {seed} to repeat this batch elsewhere")
            for task, outcome in _outcomes(tasks, workers):
                batch.finish(task, outcome)
    for path, reason in batch.unusable.items():
        complain("error", path, reason)
    failed = len(items) - batch.written - batch.skipped
    say(f"{batch.written} written, {batch.skipped} already done, {failed} failed")
    return SOME_FAILED if failed else 0


class _Batch:
    def __init__(self, args: Arguments, log: journal.Journal, seed: int, options: str) -> None:
        self._args, self._log, self._seed = args, log, seed
        self._options = options
        self._contents: dict[Item, str] = {}
        self.unusable: dict[str, Exception] = {}
        self.written = self.skipped = 0

    def unfinished(self, items: Sequence[Item]) -> list[Task]:
        tasks = []
        for item in items:
            try:
                content = self._contents[item] = digest(item.path)
                self._log.require_free(item, content)
                if self._log.is_finished(item, content, self._fingerprint_of(item)):
                    self.skipped += 1
                else:
                    seed = file_seed(self._seed, item.path)
                    tasks.append(task_for(item, self._args, seed, self._log.staging))
            except (OSError, ValueError) as error:
                self.unusable[item.path] = error
        return tasks

    def finish(self, task: Task, outcome: Outcome) -> None:
        item = task.item
        if outcome.error is not None:
            complain("error", item.path, outcome.error)
            return
        try:
            self._log.publish(
                item, self._contents[item], self._fingerprint_of(item), outcome.staging
            )
        except OSError as error:
            complain("error", item.path, error)
            return
        self.written += 1
        for warning in outcome.warnings:
            complain("warning", item.path, warning)
        path = os.path.join(self._args.output, item.outputs[0])
        count = f"{self.written + self.skipped}/{len(self._contents)}"
        say(f"[{count}] wrote {path}, seed {task.args.rng}")
        sys.stdout.flush()

    def _fingerprint_of(self, item: Item) -> str:
        return f"{file_seed(self._seed, item.path)} {self._options}"


def _check_flags(tasks: Sequence[Task], workers: Workers) -> None:
    """Refuse flags that suit no input. Their limits depend on the image, so this does dry runs."""
    refusal, start = None, 0
    while start < len(tasks):  # the first file nearly always settles it
        group = [replace(task, dry_run=True) for task in tasks[start : 2 * start + 1]]
        outcomes = [outcome for _, outcome in workers.run(group)]
        if any(outcome.error is None for outcome in outcomes):
            return
        refusal = refusal or next((one.error for one in outcomes if one.refused), None)
        start += len(group)
    if refusal:
        raise InputError(refusal)


def _outcomes(tasks: Sequence[Task], workers: Workers) -> Iterator[tuple[Task, Outcome]]:
    """A worker can die of another task's memory use, so its file is retried alone."""
    retries = []
    for task, outcome in workers.run(tasks):
        if outcome == WORKER_DIED:
            retries.append(task)
        else:
            yield task, outcome
    for task in retries:
        yield from workers.run([task])
