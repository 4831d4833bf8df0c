"""Builds the C++ cores in csrc/, and links each Cython binding in texcore/ against them.

On Windows, where `vectorised` cannot compile a loop twice, the cores are built again for AVX2, and
each binding is linked against those too. texcore/_kernels/__init__.py chooses between the two.

A step is skipped if it has already run on the same contents with the same tools. Timestamps would
not do, because pip installs a fresh copy of Cython for every build.
"""

from __future__ import annotations

import copy
import hashlib
import os
import subprocess
import sys
import sysconfig
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import Cython
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CORES = sorted(Path("csrc").rglob("*.cpp"))
HEADERS = sorted(Path("csrc").rglob("*.hpp"))
BINDINGS = sorted(Path("texcore").glob("*.pyx"))
DECLARATIONS = sorted(Path("texcore").glob("*.pxd"))

# Cython's support code for memoryviews is most of a binding, so they all share one copy of it.
SHARED_MODULE = "texcore._kernels._cyutility"
CYTHON_FLAGS = ["-3", "--cplus", "-Itexcore", "-Xboundscheck=False,wraparound=False"]

OLDEST_MACOS = 10, 15  # older ones lack parts of C++17's library, such as aligned allocation
MSVC_FLAGS = ["/std:c++17", "/O2", "/EHsc", "/openmp"]
# tests/cpp/ reads this, so keep it a literal.
GNU_FLAGS = [
    "-std=c++17",
    "-O3",
    "-fvisibility=hidden",
    "-pthread",
    "-fopenmp-simd",  # the vector pragmas, which need no OpenMP runtime
    "-fno-wrapv",
    "-fno-math-errno",
    "-fno-trapping-math",
    "-ffp-contract=off",  # a fused multiply-add would round differently from CPU to CPU
    "-g0",
]
AVX2_PACKAGE = "texcore._kernels.avx2"
BUILT_ONCE = ("_openmp", "cpu")  # these are loaded before the choice is made
MSVC_AVX2_FLAGS = ["/arch:AVX2", "/FIbase/no_contraction.hpp"]
# GCC on Windows cannot align the stack for AVX, so the assembler must not rely on it.
MINGW_AVX2_FLAGS = ["-mavx2", "-Wa,-muse-unaligned-vector-move"]
# Not -O2, which Conda and distributions put in CXXFLAGS by default, and which would slow the cores.
QUICK_LEVELS = ("-O0", "-Og", "-O1")
# The bindings only unpack arguments. Not -O0: the linker may give the cores a binding's copy of
# an inline function, so that copy must be optimised too.
BINDING_LEVEL = "-O1"
# Compilers read these themselves, so they do not show in the command line.
COMPILER_VARIABLES = [
    "CL",
    "_CL_",
    "CPATH",
    "CPLUS_INCLUDE_PATH",
    "MACOSX_DEPLOYMENT_TARGET",
    "SDKROOT",
]


class BuildKernels(build_ext):
    def build_extensions(self) -> None:
        compile_flags, link_flags = self.flags()
        self.toolchain = self.describe_toolchain()
        binding_flags = compile_flags
        is_msvc = self.compiler.compiler_type == "msvc"
        if not is_msvc and compile_flags[-1] not in QUICK_LEVELS:
            binding_flags = [*compile_flags, BINDING_LEVEL]

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            # The longest jobs go first, so that no CPU is left to finish one alone.
            bindings = {
                stem_of(extension): pool.submit(self.compile_binding, extension, binding_flags)
                for extension in self.extensions
                if not is_for_avx2(extension)
            }
            cores = self.build_cores(pool, compile_flags, self.build_temp)
            if any(map(is_for_avx2, self.extensions)):
                flags = [*compile_flags, *(MSVC_AVX2_FLAGS if is_msvc else MINGW_AVX2_FLAGS)]
                avx2_cores = self.build_cores(pool, flags, os.path.join(self.build_temp, "avx2"))

        self.force = True  # linking is quick, and setuptools would go by timestamps
        for extension in self.extensions:
            binding = bindings[stem_of(extension)].result()
            library = avx2_cores if is_for_avx2(extension) else cores
            compiled = copy.copy(extension)
            compiled.sources, compiled.extra_objects = [], [binding, library]
            compiled.extra_link_args = link_flags
            self.build_extension(compiled)

    def make(self, product: Path, step: Callable[[], object], files: list[Path], how: Any) -> None:
        """Runs `step`, unless `product` was made from the same `files` and the same `how`."""
        contents = [(path.as_posix(), path.read_bytes()) for path in files]
        digest = hashlib.sha256(repr((how, contents)).encode()).hexdigest()
        stamp = product.with_name(f"{product.name}.sha256")
        if not self.force and product.exists() and stamp.exists() and stamp.read_text() == digest:
            return
        product.parent.mkdir(parents=True, exist_ok=True)
        stamp.unlink(missing_ok=True)  # an interrupted step must not pass for a finished one
        step()
        stamp.write_text(digest)

    def compile(self, source: Path, flags: list[str], folder: str) -> str:
        sources = [source.as_posix()]
        (product,) = self.compiler.object_filenames(sources, output_dir=folder)
        step = partial(
            self.compiler.compile,
            sources,
            folder,
            include_dirs=["csrc"],
            debug=self.debug,
            extra_postargs=flags,
        )
        self.make(Path(product), step, [source, *HEADERS], (self.toolchain, flags))
        return product

    def compile_binding(self, extension: Extension, flags: list[str]) -> str:
        generated = Path(self.build_temp, "cython", f"{stem_of(extension)}.cpp")
        if extension.name == SHARED_MODULE:
            arguments = [f"--generate-shared={generated}"]
        else:
            arguments = [f"--shared={SHARED_MODULE}", f"--module-name={extension.name}"]
            arguments += [*extension.sources, "-o", str(generated)]
        arguments = [*CYTHON_FLAGS, *arguments]
        # In a process of its own, since Cython cannot run in several threads.
        step = partial(subprocess.run, [sys.executable, "-m", "cython", *arguments], check=True)
        files = [*map(Path, extension.sources), *DECLARATIONS]
        self.make(generated, step, files, (Cython.__version__, arguments))
        return self.compile(generated, flags, self.build_temp)

    def build_cores(self, pool: ThreadPoolExecutor, flags: list[str], folder: str) -> str:
        largest_first = sorted(CORES, key=lambda path: -path.stat().st_size)
        objects = sorted(pool.map(partial(self.compile, flags=flags, folder=folder), largest_first))
        library = self.compiler.library_filename("cores", output_dir=folder)
        Path(library).unlink(missing_ok=True)  # or it would keep the objects of deleted sources
        self.compiler.create_static_lib(objects, "cores", folder)
        return library

    def describe_toolchain(self) -> list[Any]:
        """What decides an object file's contents, apart from our own sources and flags."""
        compiler = self.compiler
        if compiler.compiler_type == "msvc":
            if not compiler.initialized:  # its first use would do this, but not safely in threads
                compiler.initialize()
            identity = [compiler.cc]  # the path holds the version
        else:
            command = getattr(compiler, "compiler_so_cxx", compiler.compiler_so)
            version = subprocess.run([*command, "--version"], capture_output=True).stdout
            identity = [command, version]
        variables = [os.environ.get(name) for name in COMPILER_VARIABLES]
        return [
            *identity,
            *variables,
            compiler.include_dirs,
            compiler.macros,
            self.debug,
            sys.version,
        ]

    def flags(self) -> tuple[list[str], list[str]]:
        if self.compiler.compiler_type == "msvc":
            return MSVC_FLAGS, []
        # Our flags come after CXXFLAGS, so a level asked for there must be repeated to count.
        levels = [flag for flag in os.environ.get("CXXFLAGS", "").split() if flag.startswith("-O")]
        quick = [level for level in levels[-1:] if level in QUICK_LEVELS]
        openmp = ["-fopenmp"] * self.has_openmp()
        return [*GNU_FLAGS, *openmp, *quick], ["-pthread", *openmp]

    def has_openmp(self) -> bool:
        """Apple's compiler has none, and Clang may lack its runtime."""
        if os.environ.get("TEXCORE_NO_OPENMP"):
            return False
        command = getattr(self.compiler, "compiler_cxx", self.compiler.compiler)
        program = b"#include <omp.h>\nint main() { return omp_get_max_threads() < 1; }\n"
        Path(self.build_temp).mkdir(parents=True, exist_ok=True)
        flags = ["-fopenmp", "-x", "c++", "-", "-o", str(Path(self.build_temp, "openmp_trial"))]
        return not subprocess.run([*command, *flags], input=program, capture_output=True).returncode


def require_recent_macos() -> None:
    """The compiler is told the oldest system that Python was built for, which may be 10.9."""
    name = "MACOSX_DEPLOYMENT_TARGET"
    asked = str(os.environ.get(name) or sysconfig.get_config_var(name) or "0")
    if tuple(map(int, asked.split("."))) < OLDEST_MACOS:
        os.environ[name] = ".".join(map(str, OLDEST_MACOS))


def module_of(binding: Path) -> str:
    """A binding whose name begins with an underscore lies below every other part."""
    return f"texcore.{'' if binding.stem.startswith('_') else '_kernels.'}{binding.stem}"


def stem_of(extension: Extension) -> str:
    return extension.name.rpartition(".")[2]


def is_for_avx2(extension: Extension) -> bool:
    return extension.name.startswith(f"{AVX2_PACKAGE}.")


if sys.platform == "darwin":
    require_recent_macos()
extensions = [Extension(SHARED_MODULE, [], language="c++")]
extensions += [Extension(module_of(path), [path.as_posix()], language="c++") for path in BINDINGS]
if sysconfig.get_platform() == "win-amd64":
    kernels = [path.stem for path in BINDINGS if path.stem not in BUILT_ONCE]
    extensions += [Extension(f"{AVX2_PACKAGE}.{stem}", [], language="c++") for stem in kernels]
setup(cmdclass={"build_ext": BuildKernels}, ext_modules=extensions)
