"""Count the paths of at most l links in each instance of the ICGCA 2023 contest in a folder.

python -m bench.paths FOLDER

Counts are checked against the folder's counts.csv (columns file and paths), if it has one.
"""

import argparse
import csv
from functools import partial
from pathlib import Path

import netdesign as nd
from bench.harness import header, show, timed


def known_counts(folder: Path) -> dict[str, int]:
    if not (folder / "counts.csv").exists():
        return {}
    with (folder / "counts.csv").open(newline="", encoding="utf-8") as file:
        return {row["file"]: int(row["paths"]) for row in csv.DictReader(file) if row["paths"]}


def count_paths(file: Path, args: argparse.Namespace) -> tuple[int | None, int]:
    """The count, or None if a limit stopped it, and the states visited."""
    graph = nd.read(file)
    rule = nd.Path(*graph.graph.get("terminals", ())) & nd.AtMost(graph.graph["max_length"])
    with nd.limits(timeout=args.timeout, memory=args.memory, threads=args.threads) as session:
        try:
            return nd.solve(graph, candidates=rule, progress=False).count(), session.work
        except nd.LimitError:
            return None, session.work


def main() -> None:
    parser = argparse.ArgumentParser(description="Count short paths in the contest's instances.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--timeout", type=float, default=20, help="seconds an instance (20)")
    parser.add_argument("--memory", default="12GB")
    parser.add_argument("--threads", type=int)
    args = parser.parse_args()
    known, files, solved = known_counts(args.folder), sorted(args.folder.glob("*.col*")), 0
    header("Instance", "Paths", "Checked", "States", "Seconds")
    for file in files:
        seconds, (count, states) = timed(partial(count_paths, file, args))
        if count is not None and count != known.get(file.name, count):
            raise SystemExit(f"{file.name} has {known[file.name]} paths, not {count}")
        solved += count is not None
        checked = "yes" if count is not None and file.name in known else ""
        show(file.name, "stopped" if count is None else count, checked, f"{states:,}", seconds)
    print(f"\n{solved} of {len(files)} solved in {args.timeout:g} s each")


if __name__ == "__main__":
    main()
