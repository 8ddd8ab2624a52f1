"""The picture of a front: what each further nine costs."""

import math
from typing import Any

from netdesign.model.risks import MINUTES_A_YEAR
from netdesign.results.front import Front
from netdesign.views.layout import DESIGN, HUB, INK
from netdesign.views.plotting import matplotlib

_MOST_NINES = 12  # labels that fit beside the axis


def plot_front(front: Front, ax: Any, title: str | None) -> Any:
    if ax is None:
        _, ax = matplotlib().subplots(figsize=(7, 4.5), layout="constrained")
    failing = [design for design in front if design.unreliability > 0]
    costs = [float(design.cost) for design in failing]
    minutes = [design.downtime for design in failing]
    ax.set_yscale("log")
    size = 4 if len(front) < 60 else 2
    label = "exact front" if front.exact else "best found"
    ax.step(costs, minutes, "o-", where="post", color=DESIGN, ms=size, lw=1.2, label=label)
    if not front.exact and any(design.bound for design in failing):
        bounds = [design.bound * MINUTES_A_YEAR or math.nan for design in failing]
        ax.plot(costs, bounds, "--", color=INK, lw=1, label="no design is below this")
    for design in front[len(failing) :]:  # a log scale has no place for it
        ax.axvline(float(design.cost), color=HUB, lw=1.2, label="never down")
    if not failing:
        ax.set_ylim(1, MINUTES_A_YEAR)
    _mark_nines(ax)
    weight = front[0].weight
    name = weight.replace("$", r"\$") if isinstance(weight, str) else "cost"
    ax.set_xlabel(name if name == "cost" else f"cost ({name})")
    ax.set_ylabel("downtime (minutes a year)")
    ax.set_title("Cost against downtime" if title is None else title, parse_math=False)
    ax.legend(frameon=False)
    return ax


def _mark_nines(ax: Any) -> None:
    low, high = ax.get_ylim()
    nines = [n for n in range(1, 300) if low <= MINUTES_A_YEAR * 10.0**-n <= high]
    for count in nines[:: len(nines) // _MOST_NINES + 1]:
        height = MINUTES_A_YEAR * 10.0**-count
        text = f"{100 - 10.0 ** (2 - count):.{max(count - 2, 0)}f}%"
        ax.axhline(height, color=INK, lw=0.5, alpha=0.25, zorder=0)
        ax.annotate(
            text if count < 8 else f"{count} nines",
            (1.01, height),
            xycoords=ax.get_yaxis_transform(),
            va="center",
            fontsize=8,
            color=INK,
        )
