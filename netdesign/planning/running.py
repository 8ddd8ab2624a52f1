"""The limits and the progress bar that a solve, and later work on its result, run under."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from netdesign.errors import users_errors
from zdd_core import InputTypeError, Session, active_session, limits

_QUIET_SECONDS = 1.5


@dataclass(frozen=True)
class Settings:
    threads: int | None = None
    memory: float | str | None = None
    timeout: float | None = None
    progress: bool | None = None

    def inherited(self, **overrides: Any) -> "Settings":
        """For later work on a result. An enclosing `limits` block takes the place of these."""
        base = self if active_session() is None else Settings(progress=self.progress)
        return replace(base, **{name: v for name, v in overrides.items() if v is not None})

    @contextmanager
    def running(self, stage: str) -> Iterator[Session]:
        if self.progress not in (None, True, False):
            raise InputTypeError(f"progress must be True, False or None, not {self.progress!r}")
        with limits(threads=self.threads, memory=self.memory, timeout=self.timeout) as session:
            outer_stage, outer_bar = session.stage, session.progress
            bar = _Bar(session, self.progress)
            session.stage, session.progress = stage, outer_bar or bar
            try:
                with users_errors():
                    yield session
            finally:
                session.stage, session.progress = outer_stage, outer_bar
                bar.close()


def wants_progress(choice: bool | None) -> bool:
    """By default, only where a person is watching: a terminal or a notebook."""
    if choice is not None:
        return choice
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel") or bool(sys.stderr and sys.stderr.isatty())


def progress_bar(**options: Any) -> Any:
    """A text bar on standard error; it needs no notebook widgets."""
    from tqdm import tqdm

    return tqdm(leave=False, file=sys.stderr, **options)


class _Bar:
    """Appears once the work has proved long. The total is not known in advance."""

    def __init__(self, session: Session, choice: bool | None) -> None:
        self._choice = choice
        self._due = session.seconds + (0.2 if choice else _QUIET_SECONDS)
        self._bar: Any = None

    def __call__(self, session: Session) -> None:
        if self._bar is None:
            if session.seconds < self._due or not wants_progress(self._choice):
                return
            self._bar = progress_bar(unit=" states", unit_scale=True, initial=session.work)
        self._bar.set_description_str(session.stage, refresh=False)
        notes = session.note, f"{session.used_bytes / 1e6:,.0f} MB"
        self._bar.set_postfix_str(", ".join(filter(None, notes)), refresh=False)
        self._bar.miniters = 0
        self._bar.update(session.work - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
