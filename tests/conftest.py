import os
from pathlib import Path

import pytest

# Tests run more threads than there are CPUs, where waiting by spinning starves the others.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")  # for PyTorch
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("MPLBACKEND", "agg")  # or the examples would need a desktop

MOST_WORKERS = 8  # each one imports everything and collects every test


@pytest.hookimpl(wrapper=True)
def pytest_cmdline_main(config):
    """Runs the whole suite on every CPU. Naming a path, or `-n 0`, keeps to one process."""
    option = config.option
    if hasattr(config, "workerinput"):
        option.loadgroup = True  # a worker sees only the command line, not the choice below
    elif config.pluginmanager.hasplugin("xdist"):
        if option.numprocesses is None and not (option.file_or_dir or option.usepdb):
            option.numprocesses = min(usable_cpus(), MOST_WORKERS)
        if option.numprocesses and option.dist == "no":
            option.dist = "loadgroup"
    return (yield)


def usable_cpus():
    # xdist's own count ignores the limit that a container or `taskset` puts on this process.
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@pytest.fixture(scope="session")
def data():
    """The folder of real textures and format samples, which are not ours to ship."""
    if not os.environ.get("TEXCORE_DATA"):
        pytest.skip("TEXCORE_DATA does not name the folder of real test images")
    return Path(os.environ["TEXCORE_DATA"]).resolve()


@pytest.fixture(scope="module")
def browser():
    from studios import CHROMIUM_FLAGS, chromium_path

    api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    with api.sync_playwright() as playwright:
        if not (path := chromium_path(playwright)):
            pytest.skip("there is no Chromium: install it, or run `playwright install chromium`")
        with playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS) as launched:
            yield launched
