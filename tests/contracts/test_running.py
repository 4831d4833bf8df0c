"""Seeds, threads, progress, interrupts and worker processes, for every method."""

import multiprocessing
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from texcore.imageops import histograms, smooth_spectrum
from texcore.runtime import threads
from textures import METHODS, ONE_OF_EACH, blobs, checkerboard, sample_run, with_methods

SHAPE = (90, 110)
HUNG = 120  # seconds: only there so that a deadlock fails

SMALL = (40, 50)  # where the work need not be split among threads
one_of_each = pytest.mark.parametrize("name", ONE_OF_EACH)
usual_image = cache(sample_run)


@pytest.fixture(params=METHODS)
def name(request):
    return request.param


@pytest.fixture
def method(name):
    return METHODS[name]


@pytest.mark.parametrize(
    ("exemplar", "count"),
    [(np.sqrt(blobs() / 255), 8), (checkerboard(), 2)],
    ids=["rounding errors", "ties"],
)
def test_the_same_bytes_on_any_number_of_threads(method, exemplar, count):
    one, other = (method(exemplar, (150, 200), rng=7, threads=each) for each in (1, count))
    assert other.image.tobytes() == one.image.tobytes()
    assert_array_equal(other.source, one.source)


def test_the_same_bytes_when_arrays_are_split_as_large_ones_are(name, monkeypatch):
    whole = usual_image(name)
    monkeypatch.setattr(threads, "_VALUES_FOR_A_THREAD", 1)
    monkeypatch.setattr(histograms, "_VALUES_AT_A_TIME", 1)
    monkeypatch.setattr(smooth_spectrum, "_VALUES_AT_A_TIME", 1)
    assert sample_run(name, threads=8).tobytes() == whole.tobytes()


@one_of_each
def test_a_fresh_seed_is_drawn_when_none_is_given(method):
    first = method(blobs(), (8, 8)).options["rng"]
    assert any(method(blobs(), (8, 8)).options["rng"] != first for _ in range(2))


@pytest.mark.parametrize(
    ("name", "seed"), with_methods([0, None, np.int64(4), "generator"], [2**80]), ids=str
)
def test_the_options_repeat_a_run(method, seed):
    first = method(blobs(), SMALL, rng=np.random.default_rng(0) if seed == "generator" else seed)
    again = method(blobs(), **first.options)
    assert_array_equal(again.image, first.image)
    assert again.options == first.options


def test_the_options_repeat_a_run_on_a_tiny_exemplar(method):
    first = method(blobs()[:3, :3], (9, 9), rng=0)
    assert_array_equal(method(blobs()[:3, :3], **first.options).image, first.image)


def test_a_generator_is_a_seed_that_moves_on_to_another_image(method):
    generator = np.random.default_rng(2)
    first, second = (method(blobs(), SMALL, rng=generator).image for _ in range(2))
    assert_array_equal(method(blobs(), SMALL, rng=np.random.default_rng(2)).image, first)
    assert not np.array_equal(first, second)


def test_progress_climbs_to_its_total_and_leaves_the_image_alone(name):
    reports = []
    image = sample_run(name, progress=lambda *report: reports.append(report))
    done, totals = zip(*reports, strict=True)
    assert set(totals) == {done[-1]}
    assert list(done) == sorted(done)
    assert done[0] == 0
    assert len(set(done)) > 2
    assert_array_equal(image, usual_image(name))


@pytest.mark.parametrize(
    ("name", "progress"), with_methods([None, False, True], [None, True], ONE_OF_EACH)
)
def test_nothing_is_printed_but_a_bar_that_was_asked_for(method, progress, capfd):
    method(blobs(), SMALL, rng=1, progress=progress)
    out, err = capfd.readouterr()
    assert out == ""
    assert "%|" in err if progress else err == ""


@one_of_each
def test_progress_must_be_a_flag_or_a_function(method):
    with pytest.raises(TypeError, match=r"progress.*'yes'"):
        method(blobs(), SHAPE, progress="yes")


def test_an_error_in_the_callback_stops_the_run_and_harms_no_other(name, method):
    def cancel(done, total):
        if done:
            raise LookupError("cancelled")

    before = usual_image(name)
    with pytest.raises(LookupError, match="cancelled"):
        method(blobs(), SHAPE, rng=1, progress=cancel)
    assert_array_equal(sample_run(name), before)


# Another thread sends the signal, so that it arrives in the middle of the work.
INTERRUPTED = """
import signal, sys, threading
sys.path.insert(0, sys.argv[2])
from textures import METHODS, blobs

signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs start with it ignored
started, fractions = threading.Event(), []

def interrupt():
    started.wait()
    signal.raise_signal(signal.SIGINT)

def progress(done, total):
    fractions.append(done / total)
    if done:
        started.set()

threading.Thread(target=interrupt, daemon=True).start()
try:
    METHODS[sys.argv[1]](blobs((64, 64, 3)), (1500, 1500), rng=0, threads=2, progress=progress)
except KeyboardInterrupt:
    print(fractions[-1])
else:
    sys.exit("the run finished")
"""


@one_of_each
def test_ctrl_c_stops_a_run_part_way(name):
    command = [sys.executable, "-c", INTERRUPTED, name, str(Path(__file__).parents[1] / "support")]
    child = subprocess.run(command, capture_output=True, text=True, timeout=HUNG)
    assert (child.returncode, child.stderr) == (0, "")
    assert 0 < float(child.stdout) < 1


@one_of_each
def test_calls_from_several_python_threads(method):
    def run(seed):
        # Each size needs its own FFT plans, and FFTW's planner is not thread-safe.
        return method(blobs((30 + 5 * seed, 40, 3)), SMALL, rng=seed, threads=2).image

    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(run, range(4)))
    assert_array_equal(together, [run(seed) for seed in range(4)])


@pytest.mark.filterwarnings("ignore:.*multi-threaded.*fork:DeprecationWarning")
@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_a_worker_started_after_a_parallel_call(start):
    if start not in multiprocessing.get_all_start_methods():
        pytest.skip(f"this platform cannot {start}")
    expected = {name: usual_image(name) for name in ONE_OF_EACH}
    sample_run("quilt-tuned")  # so that this process has threads, whichever tests it has run
    with multiprocessing.get_context(start).Pool(1) as pool:
        for name, image in expected.items():
            assert_array_equal(pool.apply_async(sample_run, (name, 2)).get(HUNG), image, name)
