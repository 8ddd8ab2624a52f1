"""`--candidates`: the shape of the designs to choose among."""

import argparse
from collections.abc import Callable
from typing import Any

import netdesign as nd
from netdesign.cli.shell import number
from netdesign.model.network import Node, warn

NEED_SITES = "name the sites with --hubs, --terminals or --demands"

_Maker = Callable[[list[Node], argparse.Namespace], nd.Constraint]
_SHAPES: dict[str, _Maker] = {
    "spanning": lambda sites, args: nd.SpanningConnected(),
    "connected": lambda sites, args: nd.Connected(sites),
    "spanning-tree": lambda sites, args: nd.SpanningTree(*sites[:1]),
    "steiner-tree": lambda sites, args: nd.SteinerTree(sites),
    "forest": lambda sites, args: nd.Forest(
        sites,
        loads=args.loads or 1,
        most=args.most_load,
        spanning=not args.optional,
        branch=args.branch,
    ),
    "partition": lambda sites, args: nd.Partition(
        args.districts, loads=args.loads or 1, least=args.least_load, most=args.most_load
    ),
    "path": lambda sites, args: nd.Path(*sites[:1], *sites[1:][-1:], through=sites[1:-1]),
    "cycle": lambda sites, args: nd.Cycle(through=sites),
    "induced": lambda sites, args: nd.Induced(),
    "bipartite": lambda sites, args: nd.Bipartite(),
    "any": lambda sites, args: nd.AnySubgraph(),
}
_NEED_SITES = ("connected", "steiner-tree", "forest")
_TAKE_SITES = (*_NEED_SITES, "path", "cycle")
_SHAPE_OPTIONS = {
    "districts": ("partition",),
    "loads": ("forest", "partition"),
    "least_load": ("partition",),
    "most_load": ("forest", "partition"),
    "branch": ("forest",),
}


class _Given(argparse.Action):
    def __call__(self, parser: Any, namespace: Any, values: Any, option: Any = None) -> None:
        namespace.candidates, namespace.shape_given = values, True


def add_candidates(add: Callable[..., Any], shape: str) -> None:
    add(
        "--candidates",
        action=_Given,
        choices=list(_SHAPES),
        default=shape,
        metavar="SHAPE",
        help=f"default: {shape}. spanning or connected: a design connects every node, or just the "
        "sites; spanning-tree or steiner-tree: as one tree; forest: a tree from each site; path: "
        "from the first site to the last, through the others; cycle: through the sites; "
        "partition, induced, bipartite or any",
    )
    add("--districts", type=int, metavar="K", help="the number of a partition's parts")
    add("--loads", metavar="NAME", help="the nodes' loads, in a forest or partition (default: 1)")
    add("--least-load", type=number, metavar="LOAD", help="of each part")
    add("--most-load", type=number, metavar="LOAD", help="of each tree or part")
    add("--branch", type=number, metavar="LOAD", help="the most on each feeder of a forest")


def chosen_candidates(
    graph: Any, args: argparse.Namespace, sites: list[Node], constrained: bool
) -> nd.Constraint:
    """`constrained` tells whether a constraint uses the sites."""
    priced = getattr(args, "priced", False)
    if not hasattr(args, "shape_given"):  # designs that connect every node leave nothing to choose
        if args.optional or getattr(args, "value", None) is not None:
            args.candidates = "any"
        elif getattr(args, "prizes", None):
            args.candidates = "any" if constrained else "steiner-tree"
    shape = args.candidates
    rooted = shape.endswith("-tree") and graph.is_directed()
    if rooted and not sites:
        raise nd.InputError(
            f"a {shape} of a directed network needs a root: name it with --terminals"
        )
    if shape in _NEED_SITES and not sites and not (priced and shape == "steiner-tree"):
        raise nd.InputError(f"--candidates {shape} needs sites: {NEED_SITES}")
    _check_shape_options(args)
    sites = list(dict.fromkeys(sites))
    used = sites if shape in _TAKE_SITES else sites[:1] if rooted else []
    if len(used) < len(sites) and not constrained:
        _warn_of_unused_sites(args, "the sites after the root" if used else "the sites")
    if rooted and shape == "steiner-tree":
        return nd.SteinerTree(used[1:], used[0])
    return _SHAPES[shape](used, args)


def _check_shape_options(args: argparse.Namespace) -> None:
    for name, shapes in _SHAPE_OPTIONS.items():
        if getattr(args, name) is not None and args.candidates not in shapes:
            option = f"--{name.replace('_', '-')}"
            raise nd.InputError(f"{option} needs --candidates {' or '.join(shapes)}")
    if args.loads is not None and {args.least_load, args.most_load, args.branch} == {None}:
        raise nd.InputError(
            "--loads needs a bound: --most-load, --branch, or for a partition --least-load"
        )
    if args.optional and args.homed is None and args.candidates != "forest":
        raise nd.InputError("--optional needs --homed, or --candidates forest")


def _warn_of_unused_sites(args: argparse.Namespace, which: str) -> None:
    named = [f"--{name}" for name in ("hubs", "terminals", "demands") if getattr(args, name)]
    if named:
        warn(
            f"{which} of {named[0]} are ignored: neither --candidates {args.candidates} nor any "
            "constraint uses them. To join them, use --candidates connected, or a constraint "
            "such as --hops or --edge-connected"
        )
