"""Run one measurement in a process of its own, under a time cap and, on Linux, a memory cap."""

import multiprocessing
import sys
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

import netdesign as nd
from netdesign.bench import paper
from netdesign.bench.cells import constraint_of

MEMORY_CAP = 16 * 10**9


def _serve(sender: Connection, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    if sys.platform == "linux":  # Windows has no such cap, and macOS does not keep to it
        import resource

        hard = resource.getrlimit(resource.RLIMIT_AS)[1]
        cap = MEMORY_CAP if hard == resource.RLIM_INFINITY else min(hard, MEMORY_CAP)
        resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    sender.send("started")
    try:
        sender.send(function(*arguments))
    except MemoryError:
        sender.send(None)


def isolated(function: Callable[..., Any], *arguments: Any, seconds: float = 120) -> Any:
    """The function's result, or None if a cap stopped it."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_serve, args=(sender, function, arguments))
    process.start()
    sender.close()
    try:
        receiver.recv()
        return receiver.recv() if receiver.poll(seconds) else None
    except EOFError:  # Graphillion ends the process when it runs out of memory
        return None
    finally:
        process.kill()
        process.join()


def timed(task: Callable[[], Any]) -> tuple[float, Any]:
    began = time.perf_counter()
    result = task()
    return time.perf_counter() - began, result


def paper_problem(name: str, cell: str) -> tuple[Any, nd.Constraint]:
    return nd.datasets.sndlib(name), constraint_of(cell, paper.HUBS[name].split())


def show(*cells: object) -> None:
    """One row of a Markdown table, at once, since a whole table can take an hour."""
    texts = (f"{cell:.3g}" if isinstance(cell, float) and cell < 999 else cell for cell in cells)
    print(
        "|", " | ".join(f"{t:,.0f}" if type(t) is float else str(t) for t in texts), "|", flush=True
    )


def header(*names: str) -> None:
    show(*names)
    print("|---" * len(names) + "|")
