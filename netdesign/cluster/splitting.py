"""Which links to fix, so that the parts are small and their total is little above the whole."""

from dataclasses import replace

from netdesign.model.frame import Frame
from netdesign.planning.ordering import frontier_widths
from netdesign.planning.planner import Plan
from netdesign.planning.racing import easable
from zdd_core import Condition, LimitError, TimeLimitError, build, limits

_MEASURED = 40  # links around the widest level
_MODEL_WORK = 8_000_000


def links_to_fix(plan: Plan, frame: Frame) -> list[int]:
    """The open links, best first.

    Links at the top of the order split poorly, since both halves soon meet the same states again.
    So links near the widest levels are tried on a small model of the problem, and ranked by the
    sizes of the two halves that they leave.
    """
    model = _model(plan, frame)
    if model is None or not model.items:
        widths = dict(zip(frame.sweep, frontier_widths(plan.network, frame.sweep), strict=True))
    else:
        widths = {frame.order[i]: w for i, w in zip(model.items, model.widths, strict=True)}
    links = [link for link in frame.order if link not in frame.fixed]
    widest = frame.item_of[max(links, key=lambda link: widths.get(link, 0))] if links else 0
    links.sort(key=lambda link: abs(frame.item_of[link] + 2 - widest))
    if model is None:
        return links

    def halves(link: int) -> int:
        sizes = [model.given({frame.item_of[link]: value}).node_count for value in (False, True)]
        return sum(sizes) + max(sizes)

    return sorted(links[:_MEASURED], key=halves) + links[_MEASURED:]


def _model(plan: Plan, frame: Frame) -> Condition | None:
    """The hop and ring constraints with lowered bounds, or else plain connectivity."""
    routes = easable(plan.network, plan.constraint)
    for easing in (2, 3) if routes.members else (0,):
        try:
            with limits(work=_MODEL_WORK):
                if not routes.members:
                    return build([frame.graph.connected(range(len(plan.network.nodes)))])[0]
                return routes._narrow(replace(frame, easing=easing), Condition.constant(True))
        except TimeLimitError:
            raise
        except LimitError:
            continue
    return None
