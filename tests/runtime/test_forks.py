"""Forked children work, whatever the parent was doing. Each case has a fresh interpreter."""

import os
import subprocess
import sys
from ctypes.util import find_library
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="this platform cannot fork")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")

PRELUDE = """
import ctypes, os, signal, sys, threading, time
import numpy as np

def quilt(threads=2):
    import texcore
    exemplar = np.random.default_rng(0).random((48, 48))
    return texcore.quilt(exemplar, (150, 150), rng=1, threads=threads).image.tobytes()

def check_in_child(holds):
    if (child := os.fork()) == 0:
        signal.alarm(60)  # only there so that a deadlock fails
        os._exit(0 if holds() else 1)
    assert os.waitpid(child, 0)[1] == 0

def repeat_in_background(work):
    def repeat():
        try:
            while True:
                work()
        except Exception as error:
            print(repr(error), file=sys.stderr, flush=True)
            os._exit(1)
    threading.Thread(target=repeat, daemon=True).start()
"""


def run(script):
    support = str(Path(__file__).parents[1] / "support")
    # Leaving at once spares the background threads from the interpreter's shutdown.
    script = f"{PRELUDE}\nsys.path.append({support!r})\n{script}\nos._exit(0)"
    child = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=240)
    assert child.returncode == 0, child.stderr.decode()


@pytest.mark.parametrize("first", ["", "import texcore; texcore.quilt"], ids=["child", "parent"])
def test_after_another_librarys_openmp_wherever_texcore_is_imported(first):
    if not (libgomp := find_library("gomp")):
        pytest.skip("GNU's OpenMP runtime is not installed")
    run(f"""
{first}
region = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(lambda data: None)
ctypes.CDLL({libgomp!r}).GOMP_parallel(region, None, 2, 0)
check_in_child(lambda: quilt(2) == quilt(1))
""")


@on_linux
def test_a_child_and_its_own_child_still_work_in_parallel():
    run("""
def is_parallel():
    import texcore
    seen = []
    count = lambda *_: seen.append(len(os.listdir("/proc/self/task")))
    texcore.quilt(np.eye(48), (150, 150), threads=2, progress=count)
    return max(seen) > 1 or not texcore._openmp.thread_limit()

quilt()
check_in_child(lambda: is_parallel() and not check_in_child(is_parallel))
""")


@pytest.mark.parametrize("method", ["quilt-tuned", "gaussian-tuned", "variational-tuned"])
def test_while_another_thread_is_inside_texcore(method):
    run(f"""
from textures import METHODS, blobs

def grow():
    return METHODS[{method!r}](blobs(), (64, 64), rng=1, threads=2).image.tobytes()

expected = grow()
repeat_in_background(grow)
for _ in range(4):
    time.sleep(0.01)
    check_in_child(lambda: grow() == expected)
""")


def test_while_another_thread_computes_a_cached_property():
    run("""
from functools import cached_property
from texcore.runtime import threads

parent, entered = os.getpid(), threading.Event()

class Slow:
    @cached_property
    def value(self):
        if os.getpid() == parent:
            entered.set()
            threading.Event().wait()
        return 7

threads.Slow = Slow  # as if it were one of ours
repeat_in_background(lambda: Slow().value)
entered.wait()
check_in_child(lambda: Slow().value == 7)
""")


def test_a_fork_does_not_break_another_threads_fft():
    run("""
from texcore.methods.variational.spectrum import Spectrum

planes = np.random.default_rng(0).random((3, 512, 512), np.float32)
spectrum = Spectrum(planes, (512, 512), threads=2)
repeat_in_background(lambda: spectrum.imposed_on(planes))
for _ in range(60):
    time.sleep(0.003)
    check_in_child(lambda: True)
check_in_child(lambda: spectrum.imposed_on(planes).shape == planes.shape)
""")
