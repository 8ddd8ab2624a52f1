"""The `netdesign` command."""

import argparse
from collections.abc import Sequence

from netdesign import __version__
from netdesign.cli import availability, info, solve
from netdesign.cli.shell import Exit, Parser, run
from netdesign.io import datasets

_EPILOG = """examples:
  netdesign info mine.gml
  netdesign solve sndlib:germany50 --hubs 10 --hops 7 --edge-connected 2 --weight length --top 5
  netdesign availability sndlib:germany50 --availability 0.999 --to Berlin,Frankfurt
  netdesign datasets

exit codes: 0 success, 2 bad input, 3 no feasible design, 4 limit reached, 130 interrupted"""


def _list_datasets(_: argparse.Namespace) -> int:
    for collection, names in datasets.available().items():
        print("\n".join(f"{collection}:{name}" for name in names))
    return Exit.SUCCESS


def main(arguments: Sequence[str] | None = None) -> int:
    parser = Parser(
        prog="netdesign",
        description="Find every network that meets your constraints, and the best of them.",
        epilog=_EPILOG,
    )
    parser.add_argument("--version", action="version", version=f"netdesign {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    info.add_command(commands)
    solve.add_command(commands)
    availability.add_command(commands)
    commands.add_parser("datasets", help="list the built-in networks").set_defaults(
        run=_list_datasets
    )
    args = parser.parse_args(arguments)
    return int(run(lambda: args.run(args)))
