"""`texcore batch`, in local processes and on a Dask cluster of this machine."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import texcore
from commands import refuse, run, spawn, succeed
from texcore.cli.batching import batch, journal
from texcore.cli.batching.plan import file_seed, plan
from texcore.cli.batching.task import perform, task_for
from texcore.cli.commands import build_parser, random_phase

NAMES = ["a.png", "b.png", "c.png"]
BATCH = ("batch", "random-phase", "in", "-o", "out")
REAL_RUN = random_phase.run


def noise(seed, side=48):
    return np.random.default_rng(seed).integers(256, size=(side, side, 3), dtype=np.uint8)


@pytest.fixture(autouse=True)
def photos(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.mkdir("in")
    for seed, name in enumerate(NAMES):
        texcore.imwrite(f"in/{name}", noise(seed))


class InThisProcess:
    """Stands in for the worker processes, which take far longer to start than to do the work."""

    def __init__(self, workers, threads):
        pass

    def run(self, tasks):
        return ((task, perform(task, 1)) for task in tasks)

    def close(self):
        pass


@pytest.fixture
def no_workers(monkeypatch):
    monkeypatch.setattr(batch, "Processes", InThisProcess)


def assert_results(seed, names=NAMES):
    assert sorted(os.listdir("out")) == [journal.NAME, *names]
    for name in names:
        alone = texcore.random_phase(texcore.imread(f"in/{name}"), rng=file_seed(seed, name))
        np.testing.assert_array_equal(texcore.imread(f"out/{name}"), alone.image)


def b_kills_its_worker(args):
    if args.exemplar.endswith("b.png"):
        Path(args.output).write_bytes(b"half a file")
        os._exit(1)
    REAL_RUN(args)


def b_kills_one_worker(args):
    marker = Path(args.exemplar).with_name("killed")
    if args.exemplar.endswith("b.png") and not marker.exists():
        marker.touch()
        b_kills_its_worker(args)
    REAL_RUN(args)


def test_results_do_not_depend_on_order_or_workers(request):
    succeed(*BATCH, "--seed", 7, "--workers", 2)
    assert_results(7)
    shutil.rmtree("out")
    request.getfixturevalue("no_workers")
    succeed(*BATCH[:2], "in/c.png", "in", "-o", "out", "--seed", 7, "--workers", 1)
    assert_results(7)
    assert len({file_seed(seed, name) for seed in (7, 8) for name in NAMES}) == 6


@pytest.mark.parametrize(
    ("flags", "alone"),
    [
        ("quilt --size 40 --synthesis-map s.png --position-map p.png", "in/a.png --size 40"),
        ("make-tileable --sample-mask none", "in/a.png"),
        ("inpaint --mask mask.png", "in/a.png mask.png"),
        ("transfer --exemplar in/b.png --iterations 1", "in/b.png in/a.png --iterations 1"),
        ("gaussian --size 32", "in/a.png --size 32"),
        ("variational --scales 1 --atoms 8 --iterations 1 --start noise", None),
        ("composite --size 32 --rounds 1 --sweeps 1 --subtextures 1 --layout synthesized", None),
        ("segment --overlay edges.png", "in/a.png"),
    ],
)
def test_a_task_is_the_command(flags, alone):
    texcore.imwrite("mask.png", np.pad(np.ones((8, 8), bool), 20))
    method, *rest = flags.split()
    args = build_parser().parse_args(["batch", method, "in/a.png", "-o", "out", *rest])
    (item,) = plan(args)
    outcome = perform(task_for(item, args, 5, os.getcwd()), 1)
    assert outcome.error is None
    assert sorted(os.listdir(outcome.staging)) == sorted(item.outputs)
    own = alone.split() if alone else ["in/a.png", *rest]
    succeed(method, *own, "-o", "alone.png", "--seed", 5, "--threads", 1)
    assert Path(outcome.staging, "a.png").read_bytes() == Path("alone.png").read_bytes()


def test_resuming_keeps_the_seed_and_redoes_only_what_changed(no_workers):
    seed = int(re.search(r"using seed (\d+)", succeed(*BATCH, "--workers", 1).out)[1])
    Path("out/.texcore-drafts/old").mkdir(parents=True)
    assert "0 written, 3 already done" in succeed(*BATCH, "--threads", 1).out
    texcore.imwrite("in/a.png", noise(9))
    Path("out/b.png").write_bytes(b"damaged")
    assert "2 written, 1 already done" in succeed(*BATCH, "--workers", 1).out
    assert Path("out/b.png.bak").read_bytes() == b"damaged"
    os.remove("out/b.png.bak")
    assert_results(seed)
    assert "3 written" in succeed(*BATCH, "--workers", 1, "--size", 20).out
    assert "3 written" in succeed(*BATCH, "--workers", 1, "--size", 20, "--seed", 1).out


def test_segment_writes_png_whatever_the_input(no_workers):
    texcore.imwrite("photo.jpg", noise(0, side=24))
    succeed("batch", "segment", "photo.jpg", "-o", "out")
    assert sorted(os.listdir("out")) == [journal.NAME, "photo.png"]


def test_a_changed_shared_input_is_not_taken_for_finished(no_workers):
    for side in (8, 12):
        texcore.imwrite("mask.png", np.pad(np.ones((side, side), bool), 24 - side // 2))
        done = succeed("batch", "inpaint", "in/a.png", "-o", "out", "--mask", "mask.png")
        assert "1 written" in done.out


@pytest.mark.parametrize(
    "flags",
    ["--tolerance -1", "--workers 0", "--seed -1", "--format gif", "--threads 0", "--map x.png"],
)
def test_bad_flags_are_refused_once(flags, no_workers):
    assert flags.split()[0] in refuse("batch", "quilt", "in", "-o", "out", *flags.split())
    assert not list(Path().glob("out/*.png"))


def test_a_file_that_does_not_suit_the_flags_fails_alone(no_workers):
    texcore.imwrite("in/a.png", noise(0, side=8))
    outcome = run("batch", "quilt", "in", "-o", "out", "--patch-size", 16, "--workers", 1)
    assert (outcome.status, outcome.err.count("\n")) == (1, 1)
    assert "2 written, 0 already done, 1 failed" in outcome.out


@pytest.mark.parametrize("other", ["in/a.jpg", "more/a.png", "more/A.png"])
def test_two_inputs_never_write_one_output(other):
    os.mkdir("more")
    texcore.imwrite(other, noise(5))
    assert "would both write" in refuse(*BATCH[:3], other, "-o", "out", "--format", "png")


def test_a_later_batch_keeps_the_output_of_another_input(no_workers):
    succeed(*BATCH[:2], "in/a.png", "-o", "out", "--seed", 1)
    texcore.imwrite("a.png", noise(5))
    assert "was made from" in run(*BATCH[:2], "a.png", "-o", "out").err
    assert_results(1, ["a.png"])


def test_no_output_replaces_an_input():
    assert "same file as the input" in refuse(*BATCH[:3], "-o", "in")
    os.mkdir("out")
    shutil.copy("in/a.png", "out/b.png")
    shared = ("--sample-mask", "out/b.png")
    assert "same file as the input" in refuse("batch", "quilt", "in", "-o", "out", *shared)


def test_one_batch_at_a_time_writes_into_a_folder():
    with journal.opened("out"):
        assert "another batch" in refuse(*BATCH)


def test_bad_and_deadly_files_are_reported_and_the_rest_finish(monkeypatch):
    monkeypatch.setattr(random_phase, "run", b_kills_its_worker)
    Path("in/0.png").write_text("not an image")
    outcome = run(*BATCH[:3], "missing.png", "-o", "out", "--seed", 3, "--workers", 2)
    assert (outcome.status, outcome.err.count("\n")) == (1, 3)
    assert "b.png: its worker died" in outcome.err
    assert "2 written, 0 already done, 3 failed" in outcome.out
    assert_results(3, ["a.png", "c.png"])


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_leaves_only_whole_files(no_workers):
    for number in range(9):
        texcore.imwrite(f"in/more{number}.png", noise(number))
    arguments = (*BATCH, "--size", 384, "--workers", 2)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with spawn(*arguments, start_new_session=True, **pipes) as process:
        next(line for line in process.stdout if "wrote" in line)
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does
        assert process.communicate(timeout=60)[1] == "texcore: interrupted\n"
    assert process.returncode == 130
    done = set(os.listdir("out")) - {journal.NAME}
    assert all(texcore.imread(f"out/{name}").shape == (384, 384, 3) for name in done)
    assert f"{12 - len(done)} written, {len(done)} already done" in succeed(*arguments).out


def test_a_cluster_that_loses_a_worker_gives_the_same_result(monkeypatch, tmp_path):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(random_phase, "run", b_kills_one_worker)
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path / "dask"),
    ) as cluster:
        succeed(*BATCH, "--seed", 7, "--scheduler", cluster.scheduler_address)
    assert Path("in/killed").exists()
    assert_results(7)


def test_floors_mixes_models_and_reports_are_made_as_by_their_own_commands(no_workers):
    texcore.imwrite(
        "a.png", pixels := np.random.default_rng(1).integers(0, 256, (32, 32), np.uint8)
    )
    texcore.imwrite("b.png", pixels[::-1])
    for many, single in [
        ("detile a.png --repeats 2 --format zip", "detile a.png --repeats 2 -o a.zip"),
        ("mix a.png --second b.png --format zip", "mix a.png b.png -o a.zip"),
        ("fit a.png --atoms 4", "fit a.png --atoms 4 -o a.npz"),
        ("sample a.npz --iterations 1", "sample a.npz --iterations 1 -o c.png"),
    ]:
        words = single.split()
        succeed("batch", *many.split(), "-o", words[0], "--seed", 1, "--workers", 1)
        succeed(*words, "--seed", file_seed(1, words[1]))
        assert next(Path(words[0]).glob("a.*")).read_bytes() == Path(words[-1]).read_bytes()
    succeed("batch", "analyze", "a.png", "--exemplar", "b.png", "-o", "scores", "--workers", 1)
    assert "patch_distance" in json.loads(Path("scores/a.json").read_text())
    succeed("batch", "compare", "a.png", "--methods", "quilt", "-o", "pages", "--workers", 1)
    assert "Quilting" in Path("pages/a.html").read_text("utf-8")
