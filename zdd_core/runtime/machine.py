"""How many cores and how much memory this process may use, in a container or out of one."""

import functools
import math
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

_DEFAULT_SHARE = 0.8
# For version 2 and version 1 of control groups: the limits, the usage, and the fields of
# memory.stat that the kernel can reclaim. "file" and "cache" would count tmpfs, which it cannot.
_MEMORY_FILES = [
    (
        ("memory.max", "memory.high"),  # past memory.high, a process is throttled to a crawl
        "memory.current",
        ("inactive_file", "active_file", "slab_reclaimable"),
    ),
    (
        ("memory.limit_in_bytes",),
        "memory.usage_in_bytes",
        ("total_inactive_file", "total_active_file"),
    ),
]


def _words(path: Path) -> list[str]:
    try:
        return path.read_text(encoding="utf-8", errors="surrogateescape").split()
    except OSError:
        return []


def _number(path: Path, after: str | None = None) -> int | None:
    """The file's first word, or the word that follows `after`, if it is a number."""
    words = _words(path)
    if after is not None:
        words = words[words.index(after) + 1 :] if after in words else []
    return int(words[0]) if words and words[0].isdigit() else None


def _control_groups(root: Path, controller: str) -> Iterator[Path]:
    """The folders of this process's control groups and their ancestors, version 1 or 2."""
    for line in _words(root / "proc/self/cgroup"):
        controllers, _, group = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            relative = Path(group.lstrip("/"))
            # The kernel lists "cpuacct,cpu" where the folder is "cpu,cpuacct", or just "cpu".
            mounts = [controllers, ",".join(sorted(controllers.split(","))), controller]
            for mount in dict.fromkeys(mounts if controllers else [""]):
                for folder in (relative, *relative.parents):
                    yield root / "sys/fs/cgroup" / mount / folder


def _unlisted_memory() -> int:
    if sys.platform == "linux":  # without /proc, which psutil would need too
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
    import psutil

    return psutil.virtual_memory().available


def _affinity() -> int:
    """How many cores the process may run on, or 0 where the system does not say."""
    if sys.platform == "win32":
        import psutil

        return len(psutil.Process().cpu_affinity())
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else 0


def free_memory(root: Path = Path("/")) -> int:
    """Bytes that the process can take before the system or its container objects."""
    available = _number(root / "proc/meminfo", "MemAvailable:")
    free = _unlisted_memory() if available is None else available * 1024
    for folder in _control_groups(root, "memory"):
        for limit_files, usage_file, cache_fields in _MEMORY_FILES:
            limits = (_number(folder / name) for name in limit_files)
            limit = min((limit for limit in limits if limit is not None), default=1 << 60)
            if limit < 1 << 60:
                usage = _number(folder / usage_file) or 0
                cache = sum(_number(folder / "memory.stat", name) or 0 for name in cache_fields)
                free = min(free, limit - max(usage - cache, 0))
    return max(free, 0)


def usable_cores(root: Path = Path("/")) -> int:
    """Cores allowed by both the affinity mask and the container's quota."""
    cores = _affinity() or os.cpu_count() or 1
    for folder in _control_groups(root, "cpu"):
        quota = _words(folder / "cpu.max") or (
            _words(folder / "cpu.cfs_quota_us") + _words(folder / "cpu.cfs_period_us")
        )
        if len(quota) == 2 and quota[0].isdigit():
            cores = min(cores, math.ceil(int(quota[0]) / int(quota[1])))
    return max(cores, 1)


@functools.lru_cache(maxsize=1)
def _resources(_moment: int, _held: int) -> tuple[int, int]:
    return free_memory(), usable_cores()


def defaults(engine_bytes: int) -> tuple[int, int]:
    """The default memory limit and thread count.

    Reading the system's files takes longer than a small operation, so an answer serves until
    the clock or the engine's own memory has moved on.
    """
    free, cores = _resources(int(time.monotonic() * 2), engine_bytes >> 24)
    return int(free * _DEFAULT_SHARE), cores
