"""`netdesign solve`: count the designs, and show, save and draw the best."""

import argparse
from typing import Any

import netdesign as nd
from netdesign.cli.networks import add_network, open_network
from netdesign.cli.outputs import Outcome, add_outputs, check_outputs
from netdesign.cli.problem import add_problem, stated_problem
from netdesign.cli.shell import EXIT_CODES, Exit, add_limits, client_for
from netdesign.questions.solving import suggesting_a_search
from netdesign.results.wording import count_text, digits

_EXAMPLES = f"""examples:
  netdesign solve sndlib:germany50 --hubs 10 --hops 7 --edge-connected 2 --weight length --top 5
  netdesign solve mine.gml --terminals Bonn,Kiel,Ulm --vertex-connected 2 --report out.html
  netdesign solve sndlib:polska --demands --hops 4 --forbid Gdansk,Warsaw --plot best.png
  netdesign solve instance.gr --candidates steiner-tree --json

{EXIT_CODES}"""


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "solve",
        help="find every design that meets the constraints",
        description="Count every design that meets the constraints, and show the cheapest.",
        epilog=_EXAMPLES,
        keeps_abbreviations=True,
    )
    add_problem(parser, "weight, length or cost")
    add_outputs(parser)
    add_network(parser)
    add_limits(parser)
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> int:
    graph = open_network(args)
    problem = stated_problem(graph, args)
    check_outputs(graph, args)
    constraint = problem.constraint
    options = {"candidates": problem.candidates, "memory": args.memory, "timeout": args.timeout}
    with client_for(args) as client:
        designs: Any
        if client is None:
            designs = nd.solve(graph, constraint, threads=args.threads, **options)
        else:
            with suggesting_a_search():
                designs = nd.cluster.solve(client, graph, constraint, args.parts, **options)
        why = None if designs else _explanation(graph, constraint, args.threads, options)
        count = designs.count()
        line = f"Count: {digits(count)}" + (f", {count_text(count)}" if count >= 10**40 else "")
        Outcome(problem, args, designs, why).deliver({"count": digits(count)}, [line])
    return Exit.SUCCESS if designs else Exit.INFEASIBLE


def _explanation(graph: Any, constraint: nd.Constraint, threads: Any, options: Any) -> str:
    try:
        return str(nd.explain(graph, constraint, threads=threads, **options))
    except nd.LimitError as error:
        return f"The search for the conflict was stopped. {error}"
