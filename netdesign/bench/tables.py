"""The benchmark's results as text."""

from collections.abc import Sequence
from typing import Any

from netdesign.bench import paper
from netdesign.bench.cells import Result
from netdesign.results.wording import digits


def table(rows: Sequence[Sequence[object]], left: int = 1) -> str:
    """Columns of text; the first `left` are flush left and the rest flush right."""
    cells = [list(map(str, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = [
        "  ".join(
            (cell.ljust if place < left else cell.rjust)(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in cells
    ]
    return "\n".join([lines[0], "-" * max(map(len, lines)), *lines[1:]])


def networks_table(networks: dict[str, tuple[Any, int | None]], with_paper: bool) -> str:
    rows: list[list[object]] = [["network", "nodes", "links", "candidates", "paper"]]
    for name, (graph, count) in networks.items():
        shown = "limit" if count is None else digits(count)
        rows.append([name, len(graph), graph.size(), shown, paper.CANDIDATES.get(name, "")])
    note = "\nThe paper prints its candidate counts ten times too high." if with_paper else ""
    body = table([row if with_paper else row[:-1] for row in rows])
    return f"Networks, and their connected spanning subgraphs\n\n{body}{note}"


def cells_table(results: Sequence[Result], with_paper: bool) -> str:
    rows: list[list[object]] = [
        ["network", "cell", "designs", "seconds", "ZDD nodes", "peak MB", "paper", "paper s*"]
    ]
    for result in results:
        printed: tuple[str, object] = ("", "")
        if result.graph in paper.RESULTS and result.cell in paper.CELLS:
            printed = paper.RESULTS[result.graph].get(result.cell, ("no memory", "-"))
        rows.append(
            [
                result.graph,
                result.cell,
                f"{result.limit} limit" if result.count is None else digits(result.count),
                f"{result.seconds:.3f}",
                "-" if result.nodes is None else f"{result.nodes:,}",
                f"{result.peak_mb:.0f}",
                *printed,
            ]
        )
    finished = sum(result.count is not None for result in results)
    seconds = sum(result.seconds for result in results)
    lines = [
        "Feasible designs\n",
        table([row if with_paper else row[:-2] for row in rows], left=2),
        f"\n{finished} of {len(results)} cells finished, in {seconds:.1f} s "
        f"with a peak of {max((r.peak_mb for r in results), default=0):.0f} MB. "
        "Times include the order search and the count.",
    ]
    if with_paper:
        lines.append(
            f"* The paper's times were taken on other hardware ({paper.HARDWARE}). "
            "Its counts are cut off, not rounded."
        )
    return "\n".join(lines)
