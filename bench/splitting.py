"""What splitting a problem on a cluster saves in memory and costs in work."""

import netdesign as nd
from bench.harness import header, paper_problem, show, timed

PROBLEMS = [("india35", "HC8"), ("india35", "BR8"), ("india35", "HC7+EC2"), ("india35", "EC3")]


def main() -> None:
    header("Problem", "Parts", "Largest part's peak MB", "Total work", "Total nodes", "Seconds")
    with nd.cluster.connect(workers=2) as client:
        for name, cell in PROBLEMS:
            graph, constraint = paper_problem(name, cell)
            totals: list[tuple[int, int]] = []
            for count in (1, 4, 16, 64):
                arguments = client, graph, constraint, count
                seconds, split = timed(lambda a=arguments: nd.cluster.solve(*a))  # type: ignore[misc]
                totals.append((sum(p.work for p in split.parts), sum(p.nodes for p in split.parts)))
                peak = max(part.peak_bytes for part in split.parts) / 1e6
                growth = (f"{a / b:.1f}×" for a, b in zip(totals[-1], totals[0], strict=True))
                show(f"{name} {cell}", count, peak, *growth, seconds)


if __name__ == "__main__":
    main()
