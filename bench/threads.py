"""One thread against several on the heaviest cells, and what counted work says of more threads."""

import argparse
import hashlib
from concurrent.futures import ThreadPoolExecutor
from statistics import median
from typing import Any
from unittest import mock

import netdesign as nd
from bench.harness import header, isolated, paper_problem, show, timed
from zdd_core import Condition

HEAVIEST = ["HC8", "BR7", "BR8", "HC7+EC2", "HC7+BR7"]  # all on india35
SMALLEST_TASK = 2000  # states; the engine gives no thread less of a level


def measure(cell: str, threads: int) -> tuple[float, float, str]:
    graph, constraint = paper_problem("india35", cell)
    with nd.limits(threads=threads) as session:
        seconds, designs = timed(lambda: nd.solve(graph, constraint, progress=False))
        serial = seconds - session.shared_seconds
    return seconds, serial, hashlib.sha256(designs.zdd.buffer).hexdigest()


def in_processes(cell: str, count: int) -> float:
    """The seconds for each solve, when so many processes of one thread run at once."""
    with ThreadPoolExecutor(count) as pool:
        runs = pool.map(lambda _: isolated(measure, cell, 1)[0], range(count))
        return float(sum(runs)) / count**2


def level_widths(cell: str) -> list[int]:
    """Of every diagram that the solve makes."""
    widths, keep = list[int](), Condition.__init__

    def note(condition: Condition, layers: Any) -> None:
        keep(condition, layers)
        widths.extend(condition.widths)

    with mock.patch.object(Condition, "__init__", note):
        nd.solve(*paper_problem("india35", cell), progress=False)
    return widths


def predicted(widths: list[int], serial_share: float, threads: int) -> float:
    """Each level is shared among as many threads as it has tasks for."""
    span = sum(width / min(threads, max(1, width // SMALLEST_TASK)) for width in widths)
    return 1 / (serial_share + (1 - serial_share) * span / sum(widths))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int, default=2)
    threads = parser.parse_args().threads
    header("india35", "Threads gain", "Processes gain", "Serial share", "Model for 8", "For 32")
    for cell in HEAVIEST:
        # In turns, so that a slow spell of the machine falls on all.
        rounds = [
            (
                isolated(measure, cell, 1),
                isolated(measure, cell, threads),
                in_processes(cell, threads),
            )
            for _ in range(7)
        ]
        if any(one[2] != many[2] for one, many, _ in rounds):
            raise SystemExit(f"{cell}: the diagrams differ")
        serial, widths = median(many[1] / one[0] for one, many, _ in rounds), level_widths(cell)
        show(
            cell,
            median(one[0] / many[0] for one, many, _ in rounds),
            median(one[0] / apart for one, _, apart in rounds),
            f"{serial:.1%}",
            *(predicted(widths, serial, count) for count in (8, 32)),
        )


if __name__ == "__main__":
    main()
