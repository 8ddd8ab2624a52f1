"""Each operation that Graphillion also has, on the same large operands."""

import sys
from collections.abc import Callable
from functools import cache
from typing import Any

from graphillion import setset

import netdesign as nd
from bench.harness import header, isolated, paper_problem, show, timed
from zdd_core import Zdd

# Our method, Graphillion's, and the operands.
OPERATIONS: dict[str, tuple[str, str, tuple[str, ...]]] = {
    "union": ("__or__", "union", ("hops", "redundant")),
    "intersection": ("__and__", "intersection", ("hops", "redundant")),
    "difference": ("__sub__", "difference", ("hops", "redundant")),
    "symmetric difference": ("__xor__", "symmetric_difference", ("hops", "redundant")),
    "complement": ("__invert__", "__invert__", ("hops",)),
    "join": ("join", "join", ("paths", "short rings")),
    "meet": ("meet", "meet", ("paths", "short rings")),
    "restrict": ("restrict", "supersets", ("hops", "short rings")),
    "permit": ("permit", "subsets", ("trees", "rings")),
    "quotient": ("quotient", "quotient", ("hops", "two links")),
    "remainder": ("remainder", "remainder", ("hops", "two links")),
    "minimal": ("minimal", "minimal", ("redundant",)),
    "maximal": ("maximal", "maximal", ("hops",)),
    "hitting sets": ("hitting_sets", "hitting", ("cycles",)),
    "by size": ("with_size", "smaller", ("hops", "60")),
    "by item": ("including", "supersets", ("hops", "40")),
}


@cache
def operands() -> dict[str, Any]:
    graph, hops = paper_problem("germany50", "HC8")
    designs = nd.solve(graph, hops)
    families = nd.Families(graph, designs.order)
    redundant = families.of(paper_problem("germany50", "EC2")[1])
    return {
        "hops": designs.zdd,
        "redundant": redundant,
        "rings": families.of(nd.BoundedRings(8)),
        "trees": families.of(nd.SpanningTree()),
        "paths": families.paths("Flensburg", "Kempten"),
        "cycles": families.cycles(),
        "short rings": families.cycles() & families.at_most(6),
        "two links": Zdd.from_sets([[40], [60]], families.n),
    }


def ours(method: str, given: list[Any]) -> tuple[float, int]:
    arguments = [0, given[1] - 1] if method == "with_size" else given[1:]
    seconds, result = timed(lambda: getattr(given[0], method)(*arguments))
    return seconds, result.count()


def theirs(method: str, given: list[Any]) -> tuple[float, int]:
    setset.set_universe(range(given[0].n))
    first, *rest = (setset.loads(x.dumps()) if isinstance(x, Zdd) else x for x in given)
    call: Callable[..., Any] = getattr(first, method)
    seconds, result = timed(lambda: call(*rest))
    return seconds, result.len()


def main() -> None:
    header("Operation", "Operand nodes", "zdd_core s", "Graphillion s", "Ratio")
    for name in sys.argv[1:] or OPERATIONS:
        our_method, their_method, names = OPERATIONS[name]
        given = [int(word) if word.isdigit() else operands()[word] for word in names]
        mine = isolated(ours, our_method, given)
        rival = isolated(theirs, their_method, given, seconds=30)
        if rival and rival[1] != mine[1]:
            raise SystemExit(f"{name}: the counts differ: {mine[1]} and {rival[1]}")
        sizes = " and ".join(f"{x.node_count:,}" for x in given if isinstance(x, Zdd))
        show(name, sizes, mine[0], *([rival[0], rival[0] / mine[0]] if rival else ["capped", ""]))


if __name__ == "__main__":
    main()
