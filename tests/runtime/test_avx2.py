"""On Windows, the kernels' AVX2 build runs where it can, and changes no byte."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from numpy._core._multiarray_umath import __cpu_features__ as cpu_features

from texcore import _kernels

pytestmark = pytest.mark.skipif(
    sysconfig.get_platform() != "win-amd64", reason="only Windows on x64 has a second build"
)
HAS_AVX2 = cpu_features["AVX2"] and cpu_features["FMA3"]
STUBS = Path(_kernels.__file__).parent.glob("*.pyi")
KERNELS = sorted({stub.stem for stub in STUBS} - {"cpu", "protocols"})

PRINT_FOLDERS = """
import importlib, pathlib, sys
for name in sys.argv[1:]:
    print(pathlib.Path(importlib.import_module(f"texcore._kernels.{name}").__file__).parent.name)
"""
# Importing the package would make the choice, so the answer is put in place first.
OLD_CPU = """
import sys, types
sys.modules["texcore._kernels.cpu"] = types.SimpleNamespace(runs_avx2_build=lambda: False)
"""


def lines_from(*arguments, no_avx2=""):
    environment = os.environ | {"TEXCORE_NO_AVX2": no_avx2}
    command = [sys.executable, *arguments]
    return subprocess.check_output(command, env=environment, text=True).splitlines()


def test_every_kernel_is_the_avx2_one_if_numpy_finds_avx2_too():
    folders = lines_from("-c", PRINT_FOLDERS, *KERNELS)
    assert set(folders) == {"avx2" if HAS_AVX2 else "_kernels"}


def test_no_avx2_kernel_is_loaded_on_an_old_cpu_or_when_asked():
    assert set(lines_from("-c", OLD_CPU + PRINT_FOLDERS, *KERNELS)) == {"_kernels"}
    assert set(lines_from("-c", PRINT_FOLDERS, *KERNELS, no_avx2="1")) == {"_kernels"}


@pytest.mark.skipif(not HAS_AVX2, reason="this CPU lacks AVX2")
def test_both_builds_give_the_same_bytes():
    script = Path(__file__).parents[1] / "support" / "output_hashes.py"
    hashes = lines_from(script)
    assert hashes
    assert hashes == lines_from(script, no_avx2="1")
