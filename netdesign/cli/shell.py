"""What the command-line programs share: exit codes, one-line errors, and the limit options."""

import argparse
import os
import re
import sys
import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from enum import IntEnum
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
}


class Exit(IntEnum):
    SUCCESS = 0
    BAD_INPUT = 2
    INFEASIBLE = 3
    LIMIT = 4
    INTERRUPTED = 130


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter, **options)

    def error(self, message: str) -> NoReturn:
        self.exit(Exit.BAD_INPUT, f"{self.prog}: {message} (see --help)\n")


def add_limits(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("limits and machines")
    group.add_argument("--memory", metavar="SIZE", help="such as 4GB")
    group.add_argument("--timeout", type=float, metavar="SECONDS", help="for each operation")
    group.add_argument("--threads", type=int, metavar="N", help="default: every usable core")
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
