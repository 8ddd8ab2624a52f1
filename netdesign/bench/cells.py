"""A cell of the table: its problem, and one timed run of it."""

import re
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netdesign as nd
from netdesign.bench import paper
from netdesign.errors import suggestion

_TERM = re.compile(r"(HC|EC|VC|BR|HF)([0-9]{1,3})")


@dataclass(frozen=True)
class Result:
    graph: str
    cell: str
    count: int | None  # None where a limit stopped it
    seconds: float
    nodes: int | None
    peak_mb: float
    limit: str | None = None


def hubs_of(name: str, graph: Any, suite: str) -> list[Any]:
    listed = suite == "paper" and name in paper.HUBS
    return paper.HUBS[name].split() if listed else nd.hubs(graph, 10)


def terms(cell: str) -> list[tuple[str, int]]:
    """ "HC7+EC2" as [("HC", 7), ("EC", 2)]."""
    matches = [_TERM.fullmatch(term) for term in cell.split("+")]
    if not all(matches):
        hint = suggestion(cell, paper.CELLS) or f"; the paper's are {', '.join(paper.CELLS)}"
        raise nd.InputError(f"unknown cell {cell!r}{hint}")
    return [(match[1], int(match[2])) for match in matches if match]


def constraint_of(cell: str, hubs: list[Any]) -> nd.Constraint:
    pairs = nd.star(hubs[0], hubs[1:])
    constraint: nd.Constraint = nd.AnySubgraph()
    for kind, bound in terms(cell):
        constraint &= {
            "HC": nd.Hops(pairs, bound),
            "EC": nd.EdgeConnected(pairs, bound),
            "VC": nd.VertexConnected(pairs, bound),
            "BR": nd.BoundedRings(bound),
            "HF": nd.Survives(nd.Hops(pairs, bound), links=1),
        }[kind]
    return constraint


def reset_peak() -> None:
    """Where the system allows it; elsewhere the peak is the highest so far."""
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_bytes(b"5")


def peak_mb() -> float:
    """The process's highest resident memory, Python's own included."""
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    with suppress(OSError):
        if match := re.search(rb"VmHWM:\s*(\d+)", Path("/proc/self/status").read_bytes()):
            return int(match[1]) * 1024 / 1e6
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def run_cell(
    name: str, graph: Any, cell: str, suite: str, client: Any = None, **options: Any
) -> Result:
    """The time covers the order search, the build and the count."""
    constraint = constraint_of(cell, hubs_of(name, graph, suite))
    count = nodes = limit = peak = None
    reset_peak()
    began = time.perf_counter()
    try:
        if client is None:
            with nd.limits(timeout=options.get("timeout")):
                designs = nd.solve(graph, constraint, progress=False, **options)
                count, nodes = designs.count(), designs.zdd.node_count
        else:
            split = nd.cluster.solve(client, graph, constraint, progress=False, **options)
            count, nodes = split.count(), sum(part.nodes for part in split.parts)
            peak = max(part.peak_bytes for part in split.parts) / 1e6
    except nd.LimitError as error:
        limit = "time" if isinstance(error, TimeoutError) else "memory"
    seconds = time.perf_counter() - began
    return Result(name, cell, count, seconds, nodes, peak_mb() if peak is None else peak, limit)
