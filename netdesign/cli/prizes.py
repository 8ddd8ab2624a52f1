"""The options of `netdesign cheapest` that put a cost, a prize or a value on the nodes."""

import argparse
from typing import Any

import netdesign as nd
from netdesign.cli.problem import Problem
from netdesign.cli.shell import complain, number_or_name
from netdesign.model.network import Network
from netdesign.model.weights import node_prices
from netdesign.results.wording import cost_text
from zdd_core import exact


def add_prizes(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("nodes (each takes an attribute's name, or one number)")
    for option, text in {
        "--node-weight": "what it costs to reach a node",
        "--prizes": "what reaching a node earns (default: a SteinLib file's prizes; 0: none)",
        "--value": "find the design within --budget whose nodes are worth most",
    }.items():
        group.add_argument(option, type=number_or_name, metavar="NAME", help=text)


def take_prizes(graph: Any, args: argparse.Namespace) -> None:
    """A file's terminals that have prizes are not required, its root aside."""
    terminals, root = graph.graph.get("terminals"), graph.graph.get("root")
    prized = {v for v, prize in graph.nodes(data="prize") if prize is not None}
    if args.value is not None:
        if args.budget is None:
            raise nd.InputError("--value needs a --budget")
        if args.node_weight is not None or args.prizes is not None:
            raise nd.InputError("--value cannot go with --node-weight or --prizes")
    if isinstance(terminals, list) and prized.intersection(terminals):
        if args.prizes is None and args.value is None:
            args.prizes = "prize"
            complain("The file's prizes count against the cost; --prizes 0 leaves them out.")
        if "prize" in (args.prizes, args.value):
            graph.graph["terminals"] = [v for v in terminals if v not in prized or v == root]
            for _, data in graph.nodes(data=True):
                data.setdefault("prize", 0)
    args.priced = bool(args.prizes or args.node_weight or args.value is not None)
    if args.priced and (args.within is not None or (args.top or 0) > 1 or args.sample or args.save):
        raise nd.InputError(
            "a set of designs is ranked by its links alone, so --within, --top, --sample and "
            "--save cannot go with prizes, --node-weight or --value"
        )


def _by_node(graph: Any, given: Any, name: str) -> dict[Any, Any]:
    values = node_prices(Network(graph, quiet=True), given or 0, name)
    return dict(zip(graph, map(exact, values), strict=True))


def best_design(problem: Problem, args: argparse.Namespace, **options: Any) -> nd.Design:
    graph, question = problem.graph, (problem.graph, problem.constraint, problem.weight)
    if args.value is not None:
        return nd.most_valuable(*question, args.budget, args.value, **options)
    if args.priced:
        costs, prizes = (
            _by_node(graph, args.node_weight, "weight"),
            _by_node(graph, args.prizes, "prize"),
        )
        options["node_weight"] = {node: costs[node] - prizes[node] for node in graph}
    return nd.cheapest(*question, **options)


def choices_of(design: nd.Design, args: argparse.Namespace) -> tuple[dict[str, Any], list[str]]:
    """What the design has chosen, as facts and as lines."""
    graph, facts, lines = design.graph(), dict[str, Any](), []
    if design.value is not None:
        facts["value"] = design.value
        lines.append(f"Value: {cost_text(design.value)}")
    if args.choose is not None:
        facts["hubs"] = design.hubs
        lines.append(f"Hubs: {', '.join(map(str, design.hubs))}")
    if args.priced or args.optional:
        facts["left_out"] = missed = [node for node, links in graph.degree if not links]
        lines.append(f"Reached: {len(graph) - len(missed):,} of {len(graph):,} nodes")
        if args.prizes:
            forgone = sum(map(_by_node(graph, args.prizes, "prize").get, missed))  # type: ignore[arg-type]
            facts["prizes_left_out"] = total = int(forgone) if forgone % 1 == 0 else float(forgone)
            lines.append(f"Prizes left out: {cost_text(total)}")
    return facts, lines
