"""What the command-line programs share: exit codes, one-line errors, and the limit options."""

import argparse
import errno
import os
import re
import sys
import warnings
from collections.abc import Callable
from contextlib import (
    AbstractContextManager,
    nullcontext,
    redirect_stderr,
    redirect_stdout,
    suppress,
)
from enum import IntEnum
from itertools import takewhile
from typing import Any, NoReturn

from zdd_core import Error, LimitError

_KEYWORDS = {
    "directed=True": "--directed",
    "directed=False": "--undirected",
    "merge=True": "--merge",
    "split=True": "--split",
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
# And those of version 2.
_SECOND_OPTIONS = """nodes no-nodes header snap distance distance-by homed to capacity survive-links
survive-nodes existing districts loads least-load most-load gap within cuts repair length
node-availability group outages"""
# A reader, such as head, had enough. Windows reports that as an invalid argument.
_READER_GONE = {errno.EPIPE, errno.EBADF, errno.EINVAL if os.name == "nt" else errno.EPIPE}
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
        self._releases = [_FIRST_OPTIONS] * keeps_abbreviations
        self._releases.append(f"{_FIRST_OPTIONS} {_SECOND_OPTIONS}")

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        words = list(sys.argv[1:] if args is None else args)
        options = self._option_string_actions
        homed = any(word.startswith("--hom") for word in words)
        for place, word in enumerate(takewhile("--".__ne__, words)):
            name, equals, value = word.partition("=")
            # `--to` once stood for `--top`. It is now an option, which goes with `--homed`.
            count = value if equals else "".join(words[place + 1 : place + 2])
            if name in options and (name != "--to" or homed or not count.isdecimal()):
                continue
            for release in self._releases if name.startswith("--") else ():
                kept = (f"--{option}" for option in release.split())
                meant = [option for option in kept if option in options and option.startswith(name)]
                if len(meant) == 1:
                    words[place] = meant[0] + equals + value
                    break
        return super().parse_known_args(words, namespace)

    def error(self, message: str) -> NoReturn:
        self.exit(Exit.BAD_INPUT, f"{self.prog}: {message} (see --help)\n")


def path(text: str) -> str:
    """A shell leaves the ~ of --write=~/a.csv as it is."""
    return os.path.expanduser(text)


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
    text = re.sub(
        r"\b(source|target|sheet|decimal|encoding|format|snap|crs|layer)=('?)", r"--\1 \2", text
    )
    print(f"netdesign: {text.replace('  ', ' ').replace(' ,', ',').strip()}", file=sys.stderr)


class _Outlet:
    """A standard stream that may be closed, or lose its reader, without the work being lost."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream or open(os.devnull, "w", encoding="utf-8", errors="replace")  # noqa: SIM115
        self.fault: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._try(self._stream.write, text)
        return len(text)

    def flush(self) -> None:
        self._try(self._stream.flush)

    def _try(self, action: Callable[..., Any], *arguments: Any) -> None:
        try:
            action(*arguments)
        except OSError as error:
            if error.errno not in _READER_GONE:
                self.fault = error
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())  # or Python fails again at exit


def run(command: Callable[[], int]) -> int:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    output: Any = _Outlet(sys.stdout)
    messages: Any = _Outlet(sys.stderr)
    with redirect_stdout(output), redirect_stderr(messages), warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
        try:
            status = command()
        except Error as error:
            complain(error)
            status = Exit.LIMIT if isinstance(error, LimitError) else Exit.BAD_INPUT
        except KeyboardInterrupt:
            complain("interrupted")
            status = Exit.INTERRUPTED
        finally:
            output.flush()
        if output.fault:
            complain(f"cannot write to standard output: {output.fault.strerror}")
    return status or (Exit.BAD_INPUT if output.fault else Exit.SUCCESS)
