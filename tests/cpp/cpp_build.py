"""Compiles each C++ test file into a program, reusing whatever has not changed."""

import ast
import hashlib
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
INCLUDE_FOLDERS = (HERE / "support", ROOT / "csrc")


class BuildError(Exception):
    pass


def setting(name):
    """A literal from setup.py, which cannot be imported without running the build."""
    for node in ast.parse((ROOT / "setup.py").read_text(encoding="utf-8")).body:
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == name:
            return ast.literal_eval(node.value)
    raise LookupError(f"setup.py does not set {name}")


def from_environment(name, default=""):
    return shlex.split(os.environ.get(name) or default, posix=os.name == "posix")


def run(command):
    try:
        result = subprocess.run(command, capture_output=True, text=True, errors="replace")
    except OSError as error:
        raise BuildError(f"cannot run {command[0]}: {error}") from None
    if result.returncode:
        raise BuildError(f"{shlex.join(map(str, command))}\n{result.stdout}{result.stderr}")
    return result.stdout


def with_headers(source):
    """A source file and those of our headers that it includes, at any depth."""
    files = [source]
    for file in files:
        for name in re.findall(r'^\s*#\s*include\s*"(.+?)"', file.read_text("utf-8"), re.M):
            candidates = (folder / name for folder in INCLUDE_FOLDERS)
            files += [path for path in candidates if path.exists() and path not in files]
    return files


def cores_used_by(sources):
    """The cores whose headers these sources reach, and those that have no header of their own."""
    cores = sorted((ROOT / "csrc").rglob("*.cpp"))
    used = [*sources, *(core for core in cores if not core.with_suffix(".hpp").exists())]
    for source in used:
        named = {header.with_suffix(".cpp") for header in with_headers(source)}
        used += [core for core in cores if core in named and core not in used]
    return [core for core in cores if core in used]


class Builder:
    def __init__(self, cache):
        self.cache = cache
        self.compiler = from_environment("CXX", "c++")
        self.version = run([*self.compiler, "--version"])
        # -O1 compiles in half the time, and still vectorises the loops marked as SIMD.
        flags = [*setting("GNU_FLAGS"), "-O1", *from_environment("CXXFLAGS")]
        is_gcc = "Free Software Foundation" in self.version
        # With this variable, or with Apple's compiler, the fallback is what gets tested.
        if is_gcc and not os.environ.get("TEXCORE_NO_OPENMP"):
            flags.append("-fopenmp")
        self.compile_flags = [*flags, *(f"-I{path}" for path in INCLUDE_FOLDERS)]
        self.link_flags = [*flags, *from_environment("LDFLAGS")]
        if sys.platform == "linux":
            self.link_flags.append("-ldl")
        if is_gcc:  # it reads NAME.gch in place of NAME
            self.compile_flags += ["-include", self.precompile_headers().with_suffix("")]

    def make(self, name, command, files=()):
        """Runs command(output), unless it has already run on the same contents."""
        recipe = (self.version, command(name), [file.read_bytes() for file in files])
        product = self.cache / f"{hashlib.sha256(repr(recipe).encode()).hexdigest()[:20]}-{name}"
        if not product.exists():
            # Renamed into place, so that another test run never sees half a file.
            with tempfile.TemporaryDirectory(dir=self.cache) as folder:
                run(command(Path(folder, name)))
                Path(folder, name).replace(product)
        return product

    def precompile_headers(self):
        header = HERE / "support" / "common.hpp"
        command = [*self.compiler, *self.compile_flags, "-x", "c++-header", header, "-o"]
        return self.make("common.gch", lambda out: [*command, out], [header])

    def compile(self, source):
        command = [*self.compiler, *self.compile_flags, "-c", source, "-o"]
        return self.make(f"{source.stem}.o", lambda out: [*command, out], with_headers(source))

    def archive(self, objects):
        archiver = from_environment("AR", "ar")
        return self.make("cores.a", lambda out: [*archiver, "rcs", out, *objects])

    def link(self, name, objects):
        command = [*self.compiler, *objects, *self.link_flags, "-o"]
        return self.make(f"{name}.exe", lambda out: [*command, out])

    def programs(self, tests):
        """A future for each test file, so that an error in one fails only its own cases."""
        support = sorted(HERE.glob("support/*.cpp"))
        cores = cores_used_by(support + tests)
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            jobs = {source: pool.submit(self.compile, source) for source in cores + support + tests}
            shared = [jobs[source].result() for source in support]
            shared.append(self.archive([jobs[source].result() for source in cores]))

            def program(test):
                return self.link(test.stem, [jobs[test].result(), *shared])

            return {test: pool.submit(program, test) for test in tests}
