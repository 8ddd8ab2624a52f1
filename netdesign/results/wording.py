"""How counts and costs read."""

from decimal import ROUND_DOWN, Context, Decimal
from typing import Any

from netdesign.errors import counted


def digits(count: int) -> str:
    """All of them; `str` refuses more than 4,300."""
    return format(Decimal(count), "f")


def scientific(count: int, figures: int = 3) -> str:
    """Cut off, not rounded, as the paper prints its counts."""
    short = Context(prec=figures, rounding=ROUND_DOWN).create_decimal(count)
    return format(short, f".{figures - 1}e").replace("+", "") if count >= 1000 else str(count)


def count_text(count: int) -> str:
    if count >= 10**40:
        return f"about {scientific(count)} designs"
    return counted(count, "design") + (f" ({scientific(count)})" if count >= 10**9 else "")


def cost_text(cost: Any) -> str:
    if isinstance(cost, float):
        return f"{cost:,.2f}" if 10 <= abs(cost) < 1e15 else f"{cost:.4g}"
    return f"{cost:,}" if isinstance(cost, int) else str(cost)
