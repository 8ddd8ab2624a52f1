"""`netdesign links`: propose the candidate links for a file of sites."""

import argparse
from typing import Any

from netdesign.cli.networks import add_network, open_network
from netdesign.cli.outputs import check_files
from netdesign.cli.shell import Exit, path
from netdesign.errors import counted
from netdesign.model.network import Network
from netdesign.results.design import Design


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "links",
        help="propose candidate links between sites",
        description="Link each site to its neighbours, and write the candidates for you to edit.",
        epilog="example:\n  netdesign links towns.csv --detour 1.3 --cost-per-km 40000 "
        "--write candidates.xlsx",
    )
    add_network(parser, proposing=True)
    parser.add_argument(
        "--write",
        type=path,
        action="append",
        required=True,
        metavar="FILE",
        help=".xlsx, .geojson, .kml, .gpkg, .graphml, .json, or .csv for the links alone",
    )
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> int:
    network = Network(open_network(args, proposing=True))
    everything = Design(network, range(len(network.links)))
    check_files(args, network)
    for file in args.write:
        everything.write(file)
    sites, links = counted(len(network.nodes), "site"), counted(len(network.links), "link")
    print(f"Wrote {links} between {sites} to {', '.join(args.write)}")
    return Exit.SUCCESS
