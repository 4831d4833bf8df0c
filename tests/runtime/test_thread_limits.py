"""With no `threads` given, every limit on the process is followed."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import threadpoolctl

from texcore.runtime import container
from texcore.runtime.threads import thread_count

several_cpus = pytest.mark.skipif(thread_count() < 2, reason="one thread is all there is")


@pytest.fixture(autouse=True)
def no_limit_from_other_tests(monkeypatch):
    """A local Dask cluster sets the variable in this process, and PyTorch passes it to OpenMP."""
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    with threadpoolctl.threadpool_limits(2, "openmp"):
        yield


@several_cpus
@pytest.mark.parametrize(
    ("text", "is_one"), [("1", True), ("1,4", True), ("", False), ("x", False)]
)
def test_omp_num_threads(monkeypatch, text, is_one):
    monkeypatch.setenv("OMP_NUM_THREADS", text)
    assert (thread_count() == 1) == is_one
    assert thread_count(3) == 3


@several_cpus
def test_threadpoolctl_before_any_method_is_loaded_and_no_variable_is_set():
    script = """
import os, threadpoolctl
before = dict(os.environ)
import texcore
with threadpoolctl.threadpool_limits(1):
    from texcore.runtime.threads import thread_count
    assert thread_count() == 1
assert thread_count() > 1
texcore.quilt([[0, 1], [2, 3]])
assert before == dict(os.environ)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.parametrize(
    ("files", "quota"),
    [
        ({"cpu.max": "max 100000", "job/cpu.max": "50000 100000"}, 1),
        ({"cpu.max": "150000 100000", "job/cpu.max": "max 100000"}, 2),
        ({"cpu/job/cpu.cfs_quota_us": "100000", "cpu/job/cpu.cfs_period_us": "100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, None),
    ],
)
def test_a_containers_quota(tmp_path, monkeypatch, files, quota):
    for name, text in (files | {"membership": "0::/job"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(container, "ROOT", tmp_path)
    monkeypatch.setattr(container, "MEMBERSHIP", tmp_path / "membership")
    container.cpu_quota.cache_clear()
    try:
        assert container.cpu_quota() == quota
        assert quota is None or thread_count() <= quota
    finally:
        container.cpu_quota.cache_clear()


@several_cpus
def test_threadpoolctls_limit_holds_in_a_worker_thread():
    with ThreadPoolExecutor(1) as worker:
        with threadpoolctl.threadpool_limits(1):
            assert worker.submit(thread_count).result() == 1
        assert worker.submit(thread_count).result() > 1
