"""Run the paper's experiment, or the same cells on all of SNDlib."""

import argparse
import json
import sys
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import netdesign as nd
from netdesign.bench import paper
from netdesign.bench.cells import run_cell, terms
from netdesign.bench.tables import cells_table, networks_table
from netdesign.cli.shell import Exit, Parser, add_limits, client_for, run
from netdesign.planning.running import progress_bar
from netdesign.questions.solving import METHODS
from netdesign.results.wording import digits

_EPILOG = """cells: HC hops, EC edge-connected, VC vertex-connected, BR bounded rings, HF hops after
any one link fails, each with its bound; + joins them.

examples:
  python -m netdesign.bench
  python -m netdesign.bench --graphs norway,germany50 --cells HC7,BR8 --json
  python -m netdesign.bench --suite sndlib    (60 s and 16 GB a cell, unless told otherwise)"""


def _names(text: str) -> list[str]:
    return list(dict.fromkeys(name.strip() for name in text.split(",")))


def _options(args: argparse.Namespace, clustered: bool) -> dict[str, Any]:
    options = {"memory": args.memory, "timeout": args.timeout}
    if args.suite == "sndlib":
        with nd.limits() as machine:
            memory = min(16 * 10**9, machine.memory_allowed)
        defaults = {"memory": memory, "timeout": 60}
        options = {name: defaults[name] if v is None else v for name, v in options.items()}
    if not clustered:
        return {**options, "threads": args.threads, "method": args.method}
    if args.method != "auto":
        raise nd.InputError("a cluster runs only --method auto")
    return {**options, "parts": args.parts}


def _candidates(graph: Any, args: argparse.Namespace) -> int | None:
    try:
        return nd.solve(
            graph, threads=args.threads, memory=args.memory, timeout=args.timeout
        ).count()
    except nd.LimitError:
        return None


def _run(args: argparse.Namespace) -> int:
    names = args.graphs or (list(paper.HUBS) if args.suite == "paper" else nd.datasets.names())
    graphs = {name: nd.datasets.sndlib(name) for name in names}
    cells = [cell.upper() for cell in args.cells]
    for cell in cells:
        terms(cell)
    results = []
    with client_for(args) as client:
        options = _options(args, client is not None)
        with progress_bar(total=len(graphs) * len(cells), unit="cell", disable=None) as bar:
            for name, graph in graphs.items():
                for cell in cells:
                    bar.set_description_str(f"{name} {cell}")
                    results.append(run_cell(name, graph, cell, args.suite, client, **options))
                    bar.update()
    if args.json:
        rows = [
            asdict(r) | {"count": None if r.count is None else digits(r.count)} for r in results
        ]
        print(json.dumps(rows, indent=1))
    else:
        networks = {name: (graph, _candidates(graph, args)) for name, graph in graphs.items()}
        print(networks_table(networks, args.suite == "paper"), end="\n\n")
        print(cells_table(results, args.suite == "paper"))
    return Exit.SUCCESS


def main(arguments: Sequence[str] | None = None) -> int:
    parser = Parser(prog="python -m netdesign.bench", description=__doc__, epilog=_EPILOG)
    parser.add_argument("--suite", choices=["paper", "sndlib"], default="paper")
    parser.add_argument("--graphs", type=_names, metavar="A,B", help="only these SNDlib networks")
    parser.add_argument("--cells", type=_names, default=paper.CELLS, metavar="HC7,BR8")
    parser.add_argument("--method", choices=METHODS, default="auto")
    parser.add_argument("--json", action="store_true", help="print one JSON list")
    add_limits(parser)
    args = parser.parse_args(arguments)
    return int(run(lambda: _run(args)))


if __name__ == "__main__":
    sys.exit(main())
