"""The front of cost against downtime, as a chart and a table."""

import math
from collections.abc import Sequence
from html import escape

from netdesign.errors import counted
from netdesign.results.front import Front, RatedDesign
from netdesign.views.amounts import minutes, plain, uptime
from netdesign.views.layout import DESIGN, FAINT, INK
from netdesign.views.report.case import Case
from netdesign.views.report.markup import note, paragraph, table

_MOST_ROWS = 15
_WIDTH, _HEIGHT = 400, 280
_LEFT, _RIGHT, _TOP, _BOTTOM = 62, 388, 28, 240


def front_parts(case: Case, front: Front) -> list[str]:
    shown = _spaced(front)
    columns = {
        f"Total {case.measure.name}": [case.measure(design.cost) for design in shown],
        "Extra": [case.measure.extra(design.cost - case.cost) for design in shown],
        "Minutes down a year": [minutes(design.unreliability) for design in shown],
        "Availability": [uptime(design.unreliability) for design in shown],
    }
    standing = (
        "No other design that meets the requirements is both cheaper and down for less time."
        if front.exact
        else "They are the best found within the limits, and are not proved to be the best."
    )
    return [
        paragraph(f"The choice comes down to {counted(len(front), 'design')}.", standing),
        f'<div class="beside">{_chart(case, front)}<div>{table("steps", columns)}',
        note(
            "“Extra” is against the recommended design.",
            "" if case.cap is None else f"Designs over {case.measure(case.cap)} count here too.",
            f"The table shows {len(shown)} of the designs." if len(shown) < len(front) else "",
        ),
        "</div></div>",
    ]


def _spaced(front: Front) -> Sequence[RatedDesign]:
    """Both ends, and between them the cheapest design at each equal ratio of downtime."""
    if len(front) <= _MOST_ROWS:
        return front
    most, least = front[0].unreliability, front[-1].unreliability or front[-2].unreliability
    steps = [most * (least / most) ** (row / (_MOST_ROWS - 1)) for row in range(1, _MOST_ROWS - 1)]
    between = [next(design for design in front if design.unreliability <= step) for step in steps]
    return list(dict.fromkeys([front[0], *between, front[-1]]))


def _chart(case: Case, front: Front) -> str:
    points = [(float(d.cost), math.log10(d.downtime)) for d in front if d.unreliability > 0]
    if len(points) < 2 or points[0][0] == points[-1][0]:
        return ""
    (cheapest, highest), (dearest, lowest) = points[0], points[-1]
    low, high = math.floor(lowest), math.floor(highest) + 1

    def x(cost: float) -> float:
        return round(
            _LEFT + 8 + (cost - cheapest) / (dearest - cheapest) * (_RIGHT - _LEFT - 16), 1
        )

    def y(power: float) -> float:
        return round(_BOTTOM - (power - low) / (high - low) * (_BOTTOM - _TOP), 1)

    def text(left: float, top: float, anchor: str, words: str) -> str:
        return f'<text x="{left}" y="{top}" text-anchor="{anchor}">{escape(words)}</text>'

    shapes = [
        f'<path d="M{_LEFT} {y(power)}H{_RIGHT}" stroke="{FAINT}"/>'
        + text(_LEFT - 5, y(power) + 4, "end", plain(10.0**power))
        for power in range(high, low - 1, -1 - (high - low) // 9)
    ]
    stairs = "".join(f"H{x(cost)}V{y(power)}" for cost, power in points[1:])
    shapes += [
        f'<path d="M{x(cheapest)} {y(highest)}{stairs}" fill="none" stroke="{DESIGN}"/>',
        *(f'<circle cx="{x(c)}" cy="{y(p)}" r="2.5" fill="{DESIGN}"/>' for c, p in points),
        *(f'<path d="M{x(cost)} {_BOTTOM}v5" stroke="{INK}"/>' for cost in (cheapest, dearest)),
        text(0, 12, "start", "Minutes down a year"),
        text(_LEFT, _BOTTOM + 18, "start", case.measure(cheapest)),
        text(_RIGHT, _BOTTOM + 18, "end", case.measure(dearest)),
        text((_LEFT + _RIGHT) / 2, _HEIGHT - 5, "middle", f"Total {case.measure.name}"),
    ]
    return (
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="Cost against downtime" '
        f'font-size="11" fill="{INK}" style="max-width:32rem;overflow:visible">'
        f"{''.join(shapes)}</svg>"
    )
