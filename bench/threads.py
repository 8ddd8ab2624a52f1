"""One thread against several on the heaviest cells, and the share of the time that is serial."""

import argparse
import hashlib

import netdesign as nd
from bench.harness import header, isolated, paper_problem, show, timed

HEAVIEST = ["HC8", "BR7", "BR8", "HC7+EC2", "HC7+BR7"]  # all on india35


def measure(cell: str, threads: int) -> tuple[float, float, str]:
    graph, constraint = paper_problem("india35", cell)
    with nd.limits(threads=threads) as session:
        seconds, designs = timed(lambda: nd.solve(graph, constraint, progress=False))
        serial = seconds - session.shared_seconds
    return seconds, serial, hashlib.sha256(designs.zdd.buffer).hexdigest()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int, default=2)
    threads = parser.parse_args().threads
    header("india35", "1 thread s", f"{threads} threads s", "Speed-up", "Serial share")
    for cell in HEAVIEST:
        # In turns, so that a slow spell of the machine falls on both.
        rounds = [[isolated(measure, cell, n) for n in (1, threads)] for _ in range(5)]
        one, many = map(min, zip(*rounds, strict=True))
        if one[2] != many[2]:
            raise SystemExit(f"{cell}: the diagrams differ")
        show(cell, one[0], many[0], one[0] / many[0], f"{many[1] / one[0]:.1%}")


if __name__ == "__main__":
    main()
