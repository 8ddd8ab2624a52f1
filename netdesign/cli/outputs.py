"""The options that ask for results, and how designs are printed and written."""

import argparse
import io
import json
import os
import sys
import textwrap
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import netdesign as nd
from netdesign.cli.problem import Problem
from netdesign.cli.shell import number_or_name, path
from netdesign.errors import counted
from netdesign.io import writers
from netdesign.io.files import check_writable, write_atomically
from netdesign.model.network import Link, Network
from netdesign.model.weights import Prices, odds
from netdesign.results.design import design_title
from netdesign.views import plotting
from zdd_core import whole_number

_MOST_DRAWN = 12


def add_outputs(parser: argparse.ArgumentParser, *, sets: bool = True) -> None:
    """Without `sets`, the command gives one design."""
    add = parser.add_argument_group("results").add_argument
    parser.set_defaults(top=None, sample=0, save=None)
    if sets:
        add("--top", type=int, metavar="N", help="show the N cheapest (default: 1)")
        add("--sample", type=int, default=0, metavar="N", help="show N uniformly random designs")
        add("--save", type=path, metavar="FILE", help="keep the whole set, for netdesign.load")
    add("--seed", type=int, help="to repeat a sample or a search")
    add("--json", action="store_true", help="print one JSON object")
    add(
        "--write",
        type=path,
        action="append",
        default=[],
        metavar="FILE",
        help="the cheapest design as .xlsx, .geojson, .kml, .gpkg, .csv, .graphml or .json; "
        "give it again for another file",
    )
    add("--plot", type=path, metavar="FILE", help="draw the designs shown, as .png, .svg or .pdf")
    add("--report", type=path, metavar="FILE", help="one self-contained HTML page")
    add(
        "--availability",
        type=number_or_name,
        metavar="P",
        help="for the report: a number or a name (default: availability, else no figure)",
    )


def _picture_format(file: str) -> str:
    kind = os.path.splitext(file)[1][1:].lower() or "png"
    if kind not in ("png", "svg", "pdf", "jpg", "jpeg"):
        raise nd.InputError(f"a plot is written as png, svg, pdf or jpg, not as {kind!r}")
    return kind


def check_outputs(graph: Any, args: argparse.Namespace) -> None:
    """Find what is wrong with the options before the long work, not after it."""
    whole_number(args.top or 0, "--top")
    whole_number(args.sample, "--sample")
    network = Network(graph, quiet=True)
    check_files(args, network, args.save, args.plot, args.report)
    if args.plot:
        _picture_format(args.plot)
        plotting.matplotlib().switch_backend("agg")
    if args.report:
        _check_availability(network, args.availability)


def check_files(args: argparse.Namespace, network: Network, *others: str | None) -> None:
    """That those of `--write` and the `others` can be written, and would replace no input."""
    inputs = args.network, getattr(args, "demands_file", None)
    taken = set(map(os.path.realpath, filter(None, inputs)))
    for file in filter(None, (*args.write, *others)):
        if os.path.isdir(file) or not os.path.isdir(os.path.dirname(os.path.abspath(file))):
            raise nd.InputError(f"cannot write {file}: it is a folder, or its folder is missing")
        if args.nodes and os.path.realpath(file) == os.path.realpath(args.nodes):
            raise nd.InputError(f"{file} would overwrite the table of sites")
        if os.path.realpath(file) in taken:
            raise nd.InputError(
                f"{file} would overwrite the network, its traffic or another result"
            )
        check_writable(file)
        taken.add(os.path.realpath(file))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the real file warns
        for file in args.write:  # a trial with no links finds a missing package or position
            writers.encoded(nd.Design(network, ()), writers.format_of(file))


def _check_availability(network: Network, given: Any) -> None:
    if given is not None:
        odds(network, given)
    elif any("availability" in data for data in network.link_data):
        try:
            odds(network, "availability")
        except nd.InputError as error:
            raise nd.InputError(f"{error}. Mend that, or give --availability") from None


@dataclass
class Outcome:
    """`found` is a set of designs, or the one design that was searched for. Where the set is
    empty, `why` tells the reason."""

    problem: Problem
    args: argparse.Namespace
    found: Any
    why: str | None = None
    _best: list[nd.Design] = field(init=False)
    _drawn: list[nd.Design] = field(init=False)

    def __post_init__(self) -> None:
        args, found, weight = self.args, self.found, self.problem.weight
        top = (0 if args.sample else 1) if args.top is None else args.top
        if isinstance(found, nd.Design):
            self._best, self._drawn = [found][: top or args.sample], []
            return
        self._best = list(islice(found.by_cost(weight), min(top, sys.maxsize)))
        self._drawn = found.sample(args.sample, args.seed) if found else []
        prices = Prices.of(found.network, weight)
        for design in self._drawn:
            design.cost = prices.value(sum(prices.units[link] for link in design.numbers))

    def deliver(
        self, facts: dict[str, Any], lines: Sequence[str], title: str | None = "Cheapest"
    ) -> None:
        """Print the `facts` as JSON, or the `lines` as text with the designs under the `title`, if
        there is one; write the files."""
        if self.args.json:
            self._print_json(facts)
        else:
            print(*lines, *filter(None, [self.why]), sep="\n")
            name = self.problem.weight_name
            if title:
                self._print_designs(f"{title} by {'links' if name == 1 else name}", self._best)
            self._print_designs("Sample", self._drawn)
        self._write_files()

    def _new_links(self, design: nd.Design) -> list[Link]:
        existing = set(self.problem.existing or ())
        return [link for link in design.links if link not in existing]

    def _print_json(self, facts: dict[str, Any]) -> None:
        def described(design: nd.Design) -> dict[str, Any]:
            new = {} if self.problem.existing is None else {"new": self._new_links(design)}
            return {"cost": design.cost, "links": design.links, **new}

        result = {**facts, "weight": self.problem.weight_name}
        result["designs"] = list(map(described, self._best or self._drawn))
        if self._drawn:
            result["samples"] = list(map(described, self._drawn))
        if self.why:
            result["explanation"] = self.why
            print(self.why, file=sys.stderr)
        print(json.dumps(writers.plain(result)))

    def _print_designs(self, title: str, designs: Sequence[nd.Design]) -> None:
        for place, design in enumerate(designs, 1):
            print(f"\n{title}, {place}: {design_title(design)}")
            joint, new = "->" if design.network.directed else "--", self._new_links(design)
            text = ", ".join(f"{u}{joint}{v}{''.join(f'[{k}]' for k in key)}" for u, v, *key in new)
            if self.problem.existing is not None:
                kept = counted(len(design) - len(new), "existing link")
                text = f"To build, beside {kept}: {text or 'nothing'}"
            print(
                textwrap.fill(
                    text,
                    100,
                    initial_indent="  ",
                    subsequent_indent="  ",
                    break_on_hyphens=False,
                    break_long_words=False,
                )
            )

    def _write_files(self) -> None:
        args, found, weight = self.args, self.found, self.problem.weight
        single = isinstance(found, nd.Design)
        if (args.save or args.report) and hasattr(found, "gather"):
            found = found.gather()
        if args.save and not single:
            found.save(args.save)
        if found and (args.write or args.plot):
            cheapest = found if single else found.cheapest(weight)
            for file in args.write:
                cheapest.write(file, existing=self.problem.existing)
            if args.plot:
                _write_picture((self._best + self._drawn)[:_MOST_DRAWN] or [cheapest], args.plot)
        if args.report:
            found.report(
                args.report,
                weight,
                top=min(args.top or 3, _MOST_DRAWN),
                availability=args.availability,
                existing=self.problem.existing,
                notes=list(filter(None, [self.why, args.proposal])),
                memory=args.memory,
                threads=args.threads,
                **({} if args.timeout is None else {"timeout": args.timeout}),
            )


def _write_picture(designs: list[nd.Design], file: str) -> None:
    picture, figure = io.BytesIO(), nd.plot(designs)
    figure.savefig(picture, format=_picture_format(file), dpi=110)
    plotting.matplotlib().close(figure)
    write_atomically(file, [picture.getvalue()])
