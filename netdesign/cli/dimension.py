"""`netdesign dimension`: the cheapest links, and modules on them, that carry the traffic."""

import argparse
from functools import partial
from typing import Any

import netdesign as nd
from netdesign.cli.cheapest import deliver_nothing, standing
from netdesign.cli.networks import add_network, open_network
from netdesign.cli.outputs import Outcome, add_outputs, check_outputs
from netdesign.cli.problem import add_problem, stated_problem
from netdesign.cli.shell import EXIT_CODES, Exit, add_limits, complain, number, number_or_name
from netdesign.cli.steering import add_steering, searched, steering_of
from netdesign.views.amounts import plain
from netdesign.views.names import link_name

_EXAMPLES = f"""examples:
  netdesign dimension polska.txt --survive-links 1 --timeout 60 --report out.html
  netdesign dimension links.csv --demands-file traffic.csv --modules 10:40,100:150 --per length
  netdesign dimension sndlib:polska --modules 622:3,2488:9 --per length --traffic-hops 4

{EXIT_CODES}
At a limit, a valid design is still a success; the output says that it is not proved."""
_SNDLIB = {"capacity": "installed_capacity", "weight": "setup_cost", "routing": "routing_cost"}


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "dimension",
        help="choose links and their capacity modules for the traffic",
        description="Find the cheapest links, and whole modules on them, that carry the traffic.\n"
        "An SNDlib file gives its own demands, modules, installed capacities and costs.",
        epilog=_EXAMPLES,
    )
    add = parser.add_argument_group("modules").add_argument
    add("--modules", type=_modules, metavar="SIZE:PRICE,…", help="or a link attribute's name")
    add("--per", type=number_or_name, default=1, metavar="NAME", help="prices are times this")
    add("--routing", type=number_or_name, metavar="NAME", help="the cost of a unit of traffic")
    add("--single", action="store_true", help="one module a link at most, as for cable types")
    add_problem(parser, "setup_cost", unweighted="0", shape="any")
    add_steering(parser)
    add_outputs(parser, sets=False)
    add_network(parser)
    add_limits(parser, cluster=False)
    parser.set_defaults(run=_run, priced=False, prizes=None)


def _modules(text: str) -> Any:
    if ":" not in text and not text[:1].isdigit():
        return text
    modules = [tuple(map(number, each.split(":"))) for each in text.split(",")]
    if any(len(module) != 2 for module in modules):
        raise argparse.ArgumentTypeError(f"{text!r} is not a list such as 10:4000,100:15000")
    return modules


def _run(args: argparse.Namespace) -> int:
    graph = open_network(args)
    present = {name for *_, data in graph.edges(data=True) for name in data}
    for option, name in _SNDLIB.items():
        if getattr(args, option) is None:
            setattr(args, option, name if name in present else 0)
    if args.modules is None and "modules" not in present:
        raise nd.InputError(
            f"{args.network} has no modules: give their capacities and prices, as in "
            "--modules 10:4000,100:15000"
        )
    if args.weight == 0 and args.budget is not None:
        raise nd.InputError(
            "--budget bounds the links' own cost, not the modules': it needs --weight"
        )
    if args.weight == 0 and "cost" in present:
        complain("only modules and traffic are paid for; add --weight cost to pay for links too")
    problem = stated_problem(graph, args)
    check_outputs(graph, args)
    options = {name: getattr(args, name) for name in ("per", "routing", "single", "gap")}
    options |= steering_of(graph, args) | {"candidates": problem.candidates}
    modules = "modules" if args.modules is None else args.modules
    search = partial(nd.dimension, graph, problem.constraint, modules, problem.weight, **options)
    try:
        best, interrupted = searched(search)
    except nd.Infeasible as error:
        deliver_nothing(problem, args, str(error))
        return Exit.INFEASIBLE
    assert isinstance(best, nd.SizedDesign)
    facts, lines = standing(best, args)
    figures, bill = best.figures, best.bill(by_price=False)
    facts["costs"], facts["bill"] = best.costs, [item._asdict() for item in best.bill()]
    facts["sizes"] = [{"link": link, **own} for link, own in figures.items()]
    lines += ["", "Modules:"] * bool(bill)
    lines += [f"  {i.modules:,} × {plain(i.capacity)}, cost {plain(i.cost)}" for i in bill]
    lines += ["", "Links:"] * bool(figures)
    for link, own in zip(best.numbers, figures.values(), strict=True):
        amounts = (f"{name} {plain(value)}" for name, value in own.items() if name != "modules")
        told = ", ".join([own["modules"] or "no module", *amounts])
        lines.append(f"  {link_name(best.network, link)}: {told}")
    problem = problem._replace(weight=best.weight or 0, weight_name="cost")
    Outcome(problem, args, best).deliver(facts, lines, None)
    if interrupted:
        raise KeyboardInterrupt
    return Exit.SUCCESS
