"""What a release promises. Run by a released commit, these wrote `version1/`."""

import argparse
import inspect
from contextlib import suppress
from unittest import mock

import networkx as nx

import netdesign as nd
import zdd_core
from netdesign.bench.__main__ import main as bench
from netdesign.cli import main


def _arguments(function):
    """`name`, `name=default`, and `*name` for one that is given by keyword only."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    return [
        ("*" if p.kind is p.KEYWORD_ONLY else "")
        + p.name
        + ("" if p.default is p.empty else f"={p.default!r}")
        for p in parameters
        if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)
    ]


def _flags(program, parser):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command, inner in action.choices.items():
                yield from _flags(f"{program} {command}", inner)
        else:
            for flag in action.option_strings:
                yield f"{program} {flag}", []
                yield from ((f"{program} {flag} {choice}", []) for choice in action.choices or ())


def _parser_of(program):
    parse = mock.patch.object(
        argparse.ArgumentParser, "parse_args", autospec=True, side_effect=SystemExit
    )
    with parse as parsed, suppress(SystemExit):
        program([])
    return parsed.call_args.args[0]


def interface():
    """Each public name and flag, with its arguments."""
    found = {}
    offered = [(module.__name__, module, module.__all__) for module in (nd, nd.cluster, zdd_core)]
    datasets = ["names", "available", "sndlib", "zoo", "gabriel"]
    for prefix, module, names in [*offered, ("netdesign.datasets", nd.datasets, datasets)]:
        for name in names:
            value = getattr(module, name)
            found[f"{prefix}.{name}"] = _arguments(value)
            if inspect.isclass(value) and not issubclass(value, Exception):
                for member in dir(value):
                    if not member.startswith("_"):
                        found[f"{prefix}.{name}.{member}"] = _arguments(getattr(value, member))
    found.update(_flags("netdesign", _parser_of(main)))
    found.update(_flags("netdesign.bench", _parser_of(bench)))
    return found


def graph():
    wheel = nx.MultiGraph(nx.wheel_graph(5), name="wheel")
    wheel.add_edge(1, 2)
    for number, (*_, data) in enumerate(wheel.edges(data=True)):
        data["km"] = 1.5 + number
    return wheel


def constraints():
    pairs, links = [(1, 3), (2, 4)], [(0, 1, 0), (1, 2, 1)]
    by_link = {(u, v, key): km for u, v, key, km in graph().edges(keys=True, data="km")}
    return [
        nd.AnySubgraph(),
        nd.AtLeast(1, links),
        nd.AtMost(5),
        nd.BoundedRings(3),
        nd.Budget(20, by_link),
        nd.Connected([1, 3]),
        nd.Cycle(),
        nd.Degree(1, 2, [0, 1]),
        nd.Distance(pairs, 12.5, "km"),
        nd.EdgeConnected(pairs, 2),
        nd.Forbid(links),
        nd.Hops(pairs, 2),
        nd.Path(1, 3),
        nd.Require(links),
        nd.SpanningConnected(),
        nd.SpanningTree(),
        nd.SteinerTree([1, 3]),
        nd.Survives(nd.Hops(pairs, 3)),
        nd.Survives(nd.SpanningConnected(), groups=[links]),
        nd.VertexConnected(pairs, 2),
        nd.Cycle() | ~nd.AtMost(7) & nd.Hops(pairs, 2),
    ]


def specimens():
    """One of each thing that users pickle."""
    designs = nd.solve(graph(), nd.Hops([(1, 3)], 2) & nd.Budget(25, "km"))
    towns = nd.Coverage({link: link[:2] for link in graph().edges})
    return {
        "constraints": constraints(),
        "set": designs,
        "design": designs.cheapest("km"),
        "zdd": designs.zdd,
        "others": {
            "coverage": towns,
            "maximum": designs.maximize(towns),
            "explanation": nd.explain(graph(), nd.Hops([(1, 3)], 1)),
            "families": nd.Families(graph()),
            "errors": [nd.Infeasible("none"), nd.TimeLimitError("late")],
        },
    }
