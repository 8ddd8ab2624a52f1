"""The default limits, read from a mock of the system's files."""

import os
import sys

import pytest

from zdd_core import InputError, limits, parse_memory
from zdd_core.runtime import machine


def system(root, files):
    for name, text in {"proc/meminfo": "MemAvailable: 8000 kB", **files}.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text, encoding="utf-8")
    return root


def test_outside_a_container(tmp_path):
    assert machine.free_memory(system(tmp_path, {})) == 8000 * 1024
    assert 1 <= machine.usable_cores(tmp_path) <= os.cpu_count()


@pytest.mark.parametrize("platform", [sys.platform, "darwin"])
def test_a_system_that_lists_nothing(platform, tmp_path, monkeypatch):
    psutil = pytest.importorskip("psutil")
    monkeypatch.setattr(sys, "platform", platform)
    assert 10**8 < machine.free_memory(tmp_path) < psutil.virtual_memory().total


def test_only_the_cores_of_the_affinity_mask_count(tmp_path):
    process = pytest.importorskip("psutil").Process()
    if not hasattr(process, "cpu_affinity"):
        pytest.skip("macOS has no masks")
    allowed = process.cpu_affinity()
    assert machine.usable_cores(tmp_path) == len(allowed)
    try:
        process.cpu_affinity(allowed[:1])
        assert machine.usable_cores(tmp_path) == 1
    finally:
        process.cpu_affinity(allowed)


def test_control_groups_version_2(tmp_path):
    files = {
        "proc/self/cgroup": "0::/pod/job",
        "sys/fs/cgroup/pod/job/memory.max": "max",
        "sys/fs/cgroup/pod/memory.max": "5000",
        "sys/fs/cgroup/pod/memory.current": "3000",
        "sys/fs/cgroup/pod/memory.stat": "anon 9\ninactive_file 500",
        "sys/fs/cgroup/pod/cpu.max": "50000 100000",
    }
    assert machine.free_memory(system(tmp_path, files)) == 2500
    assert machine.usable_cores(tmp_path) == 1


def test_control_groups_version_1(tmp_path):
    files = {
        "proc/self/cgroup": "4:memory:/docker/abc",
        "sys/fs/cgroup/memory/memory.limit_in_bytes": "5000",
        "sys/fs/cgroup/memory/memory.usage_in_bytes": "1000",
    }
    assert machine.free_memory(system(tmp_path, files)) == 4000


@pytest.mark.parametrize(("high", "free"), [("max", 3700), ("3000", 2700), ("200", 0)])
def test_page_cache_is_free_but_shared_memory_is_not(high, free, tmp_path):
    files = {
        "proc/self/cgroup": "0::/",
        "sys/fs/cgroup/memory.max": "4000",
        "sys/fs/cgroup/memory.high": high,
        "sys/fs/cgroup/memory.current": "3990",
        "sys/fs/cgroup/memory.stat": "anon 100\nfile 3800\nshmem 200\ninactive_file 10\n"
        "active_file 3590\nslab_reclaimable 90",
    }
    assert machine.free_memory(system(tmp_path, files)) == free


@pytest.mark.parametrize("folder", ["cpu,cpuacct", "cpuacct,cpu", "cpu"])
def test_controllers_that_are_mounted_together(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(machine, "_affinity", lambda: 64)
    files = {
        "proc/self/cgroup": "4:memory:/\n3:cpuacct,cpu:/docker/abc",
        f"sys/fs/cgroup/{folder}/cpu.cfs_quota_us": "250000",
        f"sys/fs/cgroup/{folder}/cpu.cfs_period_us": "100000",
        "sys/fs/cgroup/memory/memory.limit_in_bytes": "5000",
        "sys/fs/cgroup/memory/memory.usage_in_bytes": "5000",
        "sys/fs/cgroup/memory/memory.stat": "active_file 1\ntotal_active_file 4000",
    }
    root = system(tmp_path, files)
    assert (machine.usable_cores(root), machine.free_memory(root)) == (3, 4000)


def test_sizes():
    assert [parse_memory(x) for x in ("4GB", "2 MiB", "1.5k", 7)] == [4 * 10**9, 2**21, 1500, 7]
    for bad in ("lots", "-1GB", 0, float("nan")):
        with pytest.raises(InputError, match="memory"):
            parse_memory(bad)


def test_inner_limits_only_tighten():
    with limits(memory="10MB") as session:
        with limits(memory="1GB"):
            assert session.memory_allowed == 10**7
        with limits(memory="1MB"):
            assert session.memory_allowed == 10**6
        assert session.memory_allowed == 10**7
