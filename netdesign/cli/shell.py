"""What the command-line programs share: exit codes, one-line errors, and the limit options."""

import argparse
import os
import re
import sys
import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from enum import IntEnum
from itertools import takewhile
from typing import Any, NoReturn

from zdd_core import Error, LimitError

_KEYWORDS = {
    "directed=True": "--directed",
    "directed=False": "--undirected",
    "merge=True": "--merge",
    "header=False": "--no-header",
    "header=True": "--header",
    "nodes=False": "--no-nodes",
    "nodes=,": "--nodes,",
    "as nodes=": "as --nodes",
    "nodes= takes": "--nodes takes",
    "nd.cheapest or nd.near_cheapest": "netdesign cheapest, with --within for those near the best",
}
# The options of version 1. A later option must not make their abbreviations ambiguous.
_FIRST_OPTIONS = """help hubs terminals demands all-pairs hops edge-connected vertex-connected rings
bounded-rings require forbid budget candidates weight top sample seed json save write plot report
availability directed undirected merge source target no-header sheet decimal encoding format memory
timeout threads scheduler workers parts"""
EXIT_CODES = (
    "exit codes: 0 success, 2 bad input, 3 no feasible design, 4 limit reached, 130 interrupted"
)


class Exit(IntEnum):
    SUCCESS = 0
    BAD_INPUT = 2
    INFEASIBLE = 3
    LIMIT = 4
    INTERRUPTED = 130


class Parser(argparse.ArgumentParser):
    def __init__(self, keeps_abbreviations: bool = False, **options: Any) -> None:
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter, **options)
        self._kept = [f"--{name}" for name in _FIRST_OPTIONS.split() if keeps_abbreviations]

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        words = list(sys.argv[1:] if args is None else args)
        kept = [option for option in self._kept if option in self._option_string_actions]
        homed = any(word.startswith("--hom") for word in words)
        for place, word in enumerate(takewhile("--".__ne__, words)):
            name, equals, value = word.partition("=")
            meant = [option for option in kept if option.startswith(name)]
            # `--to` is now an option of its own, which goes with `--homed`.
            count = value if equals else "".join(words[place + 1 : place + 2])
            if name == "--to" and (homed or not count.isdecimal()):
                continue
            if name.startswith("--") and len(meant) == 1:
                words[place] = meant[0] + equals + value
        return super().parse_known_args(words, namespace)

    def error(self, message: str) -> NoReturn:
        self.exit(Exit.BAD_INPUT, f"{self.prog}: {message} (see --help)\n")


def number_or_name(text: str) -> Any:
    try:
        return int(text) if text.lstrip("+-").isdecimal() else float(text)
    except ValueError:
        return text


def number(text: str) -> float:
    if isinstance(value := number_or_name(text), str):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number")
    return value


def add_limits(parser: argparse.ArgumentParser, *, cluster: bool = True) -> None:
    group = parser.add_argument_group("limits and machines" if cluster else "limits")
    group.add_argument("--memory", metavar="SIZE", help="such as 4GB")
    group.add_argument("--timeout", type=float, metavar="SECONDS", help="for each operation")
    group.add_argument("--threads", type=int, metavar="N", help="default: every usable core")
    if not cluster:
        return
    where = group.add_mutually_exclusive_group()
    where.add_argument("--scheduler", metavar="ADDRESS", help="split the work on a Dask cluster")
    where.add_argument("--workers", type=int, metavar="N", help="or on N local processes")
    group.add_argument("--parts", type=int, metavar="N", help="how many parts to split it into")


def client_for(args: argparse.Namespace) -> AbstractContextManager[Any]:
    """A Dask client if the options ask for one, else None."""
    if args.scheduler is None and args.workers is None:
        return nullcontext()
    from netdesign import cluster

    return cluster.connect(args.scheduler, args.workers)


def complain(message: object) -> None:
    """One line on standard error, with the library's keywords spelled as options."""
    text = " ".join(str(message).split("\n"))
    for keyword, option in _KEYWORDS.items():
        text = text.replace(keyword, option)
    text = re.sub(r"\b(source|target|sheet|decimal|encoding|format|snap)=('?)", r"--\1 \2", text)
    print(f"netdesign: {text.replace('  ', ' ').replace(' ,', ',').strip()}", file=sys.stderr)


def run(command: Callable[[], int]) -> int:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
            status = command()
        sys.stdout.flush()
        return status
    except Error as error:
        complain(error)
        return Exit.LIMIT if isinstance(error, LimitError) else Exit.BAD_INPUT
    except KeyboardInterrupt:
        complain("interrupted")
        return Exit.INTERRUPTED
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Exit.SUCCESS
