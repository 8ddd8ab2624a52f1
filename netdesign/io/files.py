"""Opening and writing files, with the project's errors and nothing half-written."""

import errno
import os
import secrets
import shutil
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from netdesign.errors import FileAccessError, MissingFileError
from zdd_core import Error, InputTypeError

PathLike = str | os.PathLike[str]


@contextmanager
def accessing(path: PathLike, verb: str) -> Iterator[str]:
    """Give the path as text, and name it in any error from the system."""
    if not isinstance(path, str | os.PathLike):
        raise InputTypeError(f"a file's path was expected, not {path!r:.80}")
    try:
        yield os.path.expanduser(os.fspath(path))
    except Error:
        raise
    except OSError as error:
        kind = MissingFileError if isinstance(error, FileNotFoundError) else FileAccessError
        raise kind(f"cannot {verb} {os.fspath(path)}: {error.strerror or error}") from error


def check_writable(path: PathLike) -> None:
    """Renaming a new file over one that is read-only would succeed, so that is refused here."""
    with accessing(path, "write") as name:
        if os.path.isfile(name) and not (
            os.access(name, os.W_OK) and os.stat(name).st_mode & 0o222
        ):
            raise PermissionError(errno.EACCES, "the file is read-only")


def _replace(draft: str, target: str) -> None:
    """Windows refuses while either file is open, as a virus scanner has a new one for a moment."""
    if os.name != "nt":
        return os.replace(draft, target)
    for pause in (0.01, 0.1, 0.5, 0):
        with suppress(PermissionError):
            return os.replace(draft, target)
        time.sleep(pause)
    raise PermissionError(errno.EACCES, "access is denied; is it open in another program?")


def write_atomically(path: PathLike, pieces: Iterable[Any]) -> None:
    """Afterwards the file is either as it was or complete."""
    check_writable(path)
    with accessing(path, "write") as name:
        if os.path.exists(name) and not os.path.isfile(name):  # a device or a pipe: never replace
            with open(name, "wb") as stream:
                stream.writelines(pieces)
            return
        target = os.path.realpath(name)
        draft = os.path.join(os.path.dirname(target), f".netdesign-{secrets.token_hex(6)}.tmp")
        try:
            with open(draft, "xb") as file:
                file.writelines(pieces)
                file.flush()
                os.fsync(file.fileno())
            with suppress(FileNotFoundError):
                shutil.copymode(target, draft)
            _replace(draft, target)
        finally:
            with suppress(FileNotFoundError):
                os.remove(draft)
