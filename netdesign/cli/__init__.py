"""The `netdesign` command."""

import argparse
from collections.abc import Sequence

from netdesign import __version__
from netdesign.cli import availability, cheapest, dimension, info, links, solve
from netdesign.cli.shell import EXIT_CODES, Exit, Parser, run
from netdesign.io import datasets

_EPILOG = f"""examples:
  netdesign info mine.gml
  netdesign links towns.csv --detour 1.3 --cost-per-km 40000 --write candidates.xlsx
  netdesign cheapest links.csv --homed 2 --to London,Leeds --distance 300 --report out.html
  netdesign dimension links.csv --demands-file traffic.csv --modules 10:40,100:150 --per length
  netdesign solve sndlib:germany50 --hubs 10 --hops 7 --edge-connected 2 --weight length --top 5
  netdesign availability sndlib:germany50 --availability 0.999 --to Berlin,Frankfurt
  netdesign datasets

{EXIT_CODES}"""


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
    links.add_command(commands)
    cheapest.add_command(commands)
    dimension.add_command(commands)
    solve.add_command(commands)
    availability.add_command(commands)
    commands.add_parser("datasets", help="list the built-in networks").set_defaults(
        run=_list_datasets
    )

    def command() -> int:
        args = parser.parse_args(arguments)
        return args.run(args)

    return int(run(command))
