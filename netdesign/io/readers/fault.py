"""What every reader shares: its error, its limits, and plain numbers."""

import math
import re

MAX_DEPTH = 100  # of nesting, in any format
MAX_NODES = 2_000_000
UNKNOWN = "this is not a network in any known format"
_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")


class Fault(Exception):
    """What is wrong with a file and on which line; `read` adds the file's name."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause, line)
        self.cause, self.line = cause, line


def as_number(text: str) -> int | float | None:
    if len(text) > 400 or not _NUMBER.fullmatch(text):
        return None
    value = int(text) if text.lstrip("+-").isdigit() else float(text)
    return value if isinstance(value, int) or math.isfinite(value) else None


def number(text: str, what: str, line: int | None) -> int | float:
    value = as_number(text.strip())
    if value is None:
        raise Fault(f"{what} must be a number, not {text!r:.40}", line)
    return value


def flag(value: object, what: str) -> bool:
    text = str(value).lower()
    if text not in ("1", "1.0", "true", "yes", "0", "0.0", "false", "no", "none"):
        raise Fault(f"{what} must be true or false, not {value!r:.40}")
    return text in ("1", "1.0", "true", "yes")


def is_real(value: object) -> bool:
    """Whether it is a number that floating-point arithmetic can take."""
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


def whole(words: list[str], count: int, line: int) -> list[int]:
    if len(words) < count or not all(re.fullmatch("[0-9]{1,18}", word) for word in words[:count]):
        raise Fault(f"{count} whole number(s) were expected, not {' '.join(words)!r:.40}", line)
    return [int(word) for word in words[:count]]


def check_count(what: str, declared: int | None, found: int, line: int) -> None:
    if declared is not None and declared != found:
        fault = "cut off" if found < declared else "inconsistent"
        raise Fault(f"the file is {fault}: it declares {declared} {what} but has {found}", line)
