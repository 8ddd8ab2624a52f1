"""`netdesign cheapest`: the best design with its bound, and the designs near it."""

import argparse
import statistics
from functools import partial
from typing import Any

import netdesign as nd
from netdesign.cli.networks import add_network, open_network
from netdesign.cli.outputs import Outcome, add_outputs, check_outputs
from netdesign.cli.prizes import add_prizes, best_design, choices_of, take_prizes
from netdesign.cli.problem import Problem, add_problem, stated_problem
from netdesign.cli.shell import EXIT_CODES, Exit, add_limits, complain
from netdesign.cli.steering import add_steering, searched, share, steering_of
from netdesign.model.network import Network
from netdesign.model.weights import link_values
from netdesign.results.wording import cost_text, count_text, digits
from netdesign.views.amounts import percent
from zdd_core import Zdd

_EXAMPLES = f"""examples:
  netdesign cheapest links.csv --homed 2 --to London,Leeds --distance 300 --existing built
  netdesign cheapest sndlib:germany50 --survive-nodes 1 --timeout 60 --report out.html
  netdesign cheapest sndlib:germany50 --hubs 10 --hops 7 --edge-connected 2 --within 2% --top 5
  netdesign cheapest sndlib:polska --capacity 2304 --json

{EXIT_CODES}
At a limit, a valid design is still a success; the output says that it is not proved.
On Ctrl-C it prints and writes the best design so far."""


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "cheapest",
        help="find the cheapest design, without building all the others",
        description="Find the cheapest design that meets the constraints, with a bound that no "
        "design beats.\n--within, --top, --sample and --save also build the set of the designs "
        "near it.",
        epilog=_EXAMPLES,
    )
    add_problem(parser, "cost, weight or length")
    add_prizes(parser)
    add = add_steering(parser)
    add("--within", type=share, metavar="SHARE", help="every design this near the optimum")
    add_outputs(parser)
    add_network(parser)
    add_limits(parser, cluster=False)
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> int:
    graph = open_network(args)
    take_prizes(graph, args)
    problem = stated_problem(graph, args, prefer_cost=True)
    check_outputs(graph, args)
    wants_set = args.within is not None or (args.top or 0) > 1 or args.sample or args.save
    if wants_set and args.gap:
        raise nd.InputError(
            "--gap gives one design; --within, --top, --sample and --save need the proved optimum"
        )
    options = steering_of(graph, args) | {"candidates": problem.candidates}
    search = partial(best_design, problem, args, gap=args.gap)
    try:
        best, interrupted = searched(partial(search, **options))
    except nd.Infeasible as error:
        deliver_nothing(problem, args, str(error))
        return Exit.INFEASIBLE
    facts, lines = standing(best, args)
    try:
        near = _near(problem, best, args, options) if wants_set and not interrupted else None
    except KeyboardInterrupt:
        near, interrupted = None, True
    if near is not None:
        facts["count"] = digits(near.count())
        dearest = cost_text(near.costliest(problem.weight).cost)
        lines.append(f"Count: {count_text(near.count())}, of cost up to {dearest}")
    outcome = Outcome(problem, args, best if near is None else near)
    title = "Cheapest" if best.value is None else "Most valuable, and then cheapest"
    outcome.deliver(facts, lines, title if best.optimal else "Best found")
    if interrupted:
        raise KeyboardInterrupt
    return Exit.LIMIT if wants_set and near is None else Exit.SUCCESS


def standing(best: nd.Design, args: argparse.Namespace) -> tuple[dict[str, Any], list[str]]:
    """Its cost and bound, for JSON and as text."""
    facts: dict[str, Any] = {n: getattr(best, n) for n in ("cost", "bound", "optimal", "gap")}
    # A design that costs 0 has no finite gap.
    unproved = f"not proved, gap {percent(best.gap or 0)}" if best.cost else "not proved"
    chosen, told = choices_of(best, args)
    lines = [
        f"Cost: {cost_text(best.cost)}",
        *told,
        f"Bound{'' if best.value is None else ' on the value'}: {cost_text(best.bound)}",
        f"Optimal: {'yes, proved' if best.optimal else unproved}",
    ]
    return facts | chosen, lines


def deliver_nothing(problem: Problem, args: argparse.Namespace, why: str) -> None:
    network = Network(problem.graph, quiet=True)
    size, rule = len(network.links), problem.candidates & problem.constraint
    empty = nd.DesignSet(network, range(size), Zdd.empty(size), recipe=rule)
    facts = {"cost": None, "bound": None, "optimal": False, "gap": None, "count": "0"}
    if why[0].islower():  # an error's wording, not yet a sentence
        why = f"{why[0].upper()}{why[1:]}."
    Outcome(problem, args, empty, why).deliver(facts, [])


def _near(
    problem: Problem, best: nd.Design, args: argparse.Namespace, options: dict[str, Any]
) -> nd.DesignSet | None:
    """The set that the options ask for. At a limit, None, so that the best design is not lost."""
    reason = "The optimum is not proved"
    try:
        if best.optimal and args.within is None and (args.top or 0) > 1:
            return _at_least(args.top, problem, best, options)
        if best.optimal:
            within = args.within or 0
            return nd.near_cheapest(
                problem.graph, problem.constraint, problem.weight, within, **options
            )
    except nd.LimitError as error:
        reason = str(error).partition(". ")[0]
    unsaved = f", and {args.save} is not written" if args.save else ""
    complain(
        f"{reason}, so the designs near the best are not known{unsaved}. "
        "Allow more with --timeout or --memory, or ask for fewer designs."
    )
    return None


def _at_least(
    count: int, problem: Problem, best: nd.Design, options: dict[str, Any]
) -> nd.DesignSet:
    """The designs up to a cost that rises until there are so many, or there are no more."""
    graph, rule, weight = problem.graph, problem.constraint, problem.weight
    sizes = [abs(float(value)) for value in link_values(best.network, weight) if value]
    slack = statistics.median(sizes or [1]) / 16
    while True:
        if best.cost:
            near = nd.near_cheapest(graph, rule, weight, slack / abs(best.cost), **options)
        else:
            limits = {
                name: options[name] for name in ("threads", "memory", "timeout", "candidates")
            }
            near = nd.solve(graph, rule & nd.Budget(slack, weight), **limits)
        if near.count() >= count or slack > 2 * sum(sizes):
            return near
        slack *= 2
