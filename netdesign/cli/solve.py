"""`netdesign solve`: count the designs, and show, save and draw the best."""

import argparse
import io
import json
import os
import sys
import textwrap
from collections.abc import Sequence
from itertools import islice
from typing import Any

import netdesign as nd
from netdesign.cli.networks import add_network, chosen_weight, open_network
from netdesign.cli.problem import add_problem, stated_problem
from netdesign.cli.shell import Exit, add_limits, client_for
from netdesign.io import writers
from netdesign.io.files import write_atomically
from netdesign.model.network import Network
from netdesign.model.weights import Prices, Weight, odds
from netdesign.results.design import design_title
from netdesign.results.wording import count_text, digits
from netdesign.views import plotting
from zdd_core import whole_number

_EXAMPLES = """examples:
  netdesign solve sndlib:germany50 --hubs 10 --hops 7 --edge-connected 2 --weight length --top 5
  netdesign solve mine.gml --terminals Bonn,Kiel,Ulm --vertex-connected 2 --report out.html
  netdesign solve sndlib:polska --demands --hops 4 --forbid Gdansk,Warsaw --plot best.png
  netdesign solve instance.gr --candidates steiner-tree --json

exit codes: 0 success, 2 bad input, 3 no feasible design, 4 limit reached, 130 interrupted"""
_MOST_DRAWN = 12


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "solve",
        help="find every design that meets the constraints",
        description="Count every design that meets the constraints, and show the cheapest.",
        epilog=_EXAMPLES,
    )
    add_problem(parser)
    add = parser.add_argument_group("results").add_argument
    add("--top", type=int, metavar="N", help="show the N cheapest (default: 1)")
    add("--sample", type=int, default=0, metavar="N", help="show N uniformly random designs")
    add("--seed", type=int, help="to repeat a sample")
    add("--json", action="store_true", help="print one JSON object")
    add("--save", metavar="FILE", help="keep the whole set, for netdesign.load")
    add("--write", metavar="FILE", help="the cheapest design as .csv, .graphml or .json")
    add("--plot", metavar="FILE", help="draw the designs shown, as .png, .svg or .pdf")
    add("--report", metavar="FILE", help="one self-contained HTML page")
    add("--availability", default="0.99", metavar="P", help="for the report: a number or a name")
    add_network(parser)
    add_limits(parser)
    parser.set_defaults(run=_run)


def _availability(args: argparse.Namespace) -> Weight:
    try:
        return float(args.availability)
    except ValueError:
        return args.availability


def _picture_format(path: str) -> str:
    kind = os.path.splitext(path)[1][1:].lower() or "png"
    if kind not in ("png", "svg", "pdf", "jpg", "jpeg"):
        raise nd.InputError(f"a plot is written as png, svg, pdf or jpg, not as {kind!r}")
    return kind


def _check_outputs(graph: Any, args: argparse.Namespace) -> None:
    """Find what is wrong with the options before the long work, not after it."""
    whole_number(args.top or 0, "--top")
    whole_number(args.sample, "--sample")
    taken = {os.path.realpath(args.network)}
    for path in filter(None, (args.save, args.write, args.plot, args.report)):
        if os.path.isdir(path) or not os.path.isdir(os.path.dirname(os.path.abspath(path))):
            raise nd.InputError(f"cannot write {path}: it is a folder, or its folder is missing")
        if os.path.realpath(path) in taken:
            raise nd.InputError(f"{path} would overwrite the network or another result")
        taken.add(os.path.realpath(path))
    if args.write:
        writers.format_of(args.write)
    if args.plot:
        _picture_format(args.plot)
        plotting.matplotlib().switch_backend("agg")
    if args.report:
        odds(Network(graph, quiet=True), _availability(args))


def _run(args: argparse.Namespace) -> int:
    graph = open_network(args)
    weight = chosen_weight(graph, args)
    constraint, candidates = stated_problem(graph, args, weight)
    _check_outputs(graph, args)
    options = {"candidates": candidates, "memory": args.memory, "timeout": args.timeout}
    with client_for(args) as client:
        designs: Any
        if client is None:
            designs = nd.solve(graph, constraint, threads=args.threads, **options)
        else:
            designs = nd.cluster.solve(client, graph, constraint, args.parts, **options)
        top = (0 if args.sample else 1) if args.top is None else args.top
        best = list(islice(designs.by_cost(weight), min(top, sys.maxsize)))
        drawn = designs.sample(args.sample, args.seed) if designs else []
        prices = Prices.of(designs.network, weight)
        for design in drawn:
            design.cost = prices.value(sum(prices.units[link] for link in design.numbers))
        why = None if designs else _explanation(graph, constraint, args.threads, options)
        (_print_json if args.json else _print_text)(designs.count(), weight, best, drawn, why)
        _write_files(designs, weight, best + drawn, why, args)
    return Exit.SUCCESS if designs else Exit.INFEASIBLE


def _explanation(graph: Any, constraint: nd.Constraint, threads: Any, options: Any) -> str:
    try:
        return str(nd.explain(graph, constraint, threads=threads, **options))
    except nd.LimitError as error:
        return f"The search for the conflict was stopped. {error}"


def _print_json(
    count: int, weight: Weight, best: list[nd.Design], drawn: list[nd.Design], why: str | None
) -> None:
    def listed(designs: Sequence[nd.Design]) -> list[dict[str, Any]]:
        return [{"cost": design.cost, "links": design.links} for design in designs]

    result: dict[str, Any] = {"count": digits(count), "weight": weight}
    result["designs"] = listed(best or drawn)
    if drawn:
        result["samples"] = listed(drawn)
    if why:
        result["explanation"] = why
        print(why, file=sys.stderr)
    print(json.dumps(writers.plain(result)))


def _print_text(
    count: int, weight: Weight, best: list[nd.Design], drawn: list[nd.Design], why: str | None
) -> None:
    print(f"Count: {digits(count)}" + (f", {count_text(count)}" if count >= 10**40 else ""))
    if why:
        print(why)
    for title, designs in (
        (f"Cheapest by {weight if weight != 1 else 'links'}", best),
        ("Sample", drawn),
    ):
        for place, design in enumerate(designs, 1):
            joint = "->" if design.network.directed else "--"
            names = (
                f"{u}{joint}{v}{''.join(f'[{k}]' for k in key)}" for u, v, *key in design.links
            )
            print(f"\n{title}, {place}: {design_title(design)}")
            print(
                textwrap.fill(
                    ", ".join(names),
                    100,
                    initial_indent="  ",
                    subsequent_indent="  ",
                    break_on_hyphens=False,
                    break_long_words=False,
                )
            )


def _write_files(
    designs: Any, weight: Weight, shown: list[nd.Design], why: str | None, args: argparse.Namespace
) -> None:
    if (args.save or args.report) and not isinstance(designs, nd.DesignSet):
        designs = designs.gather()
    if args.save:
        designs.save(args.save)
    if args.write and designs:
        designs.cheapest(weight).write(args.write)
    if args.plot and designs:
        picture = io.BytesIO()
        figure = nd.plot(shown[:_MOST_DRAWN] or designs.cheapest(weight))
        figure.savefig(picture, format=_picture_format(args.plot), dpi=110)
        plotting.matplotlib().close(figure)
        write_atomically(args.plot, [picture.getvalue()])
    if args.report:
        designs.report(
            args.report,
            weight,
            top=min(args.top or 3, _MOST_DRAWN),
            availability=_availability(args),
            notes=[why] if why else [],
        )
