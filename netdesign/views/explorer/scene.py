"""What the explorer shows, as plain data for its JavaScript. Python does all the arithmetic."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from netdesign.errors import counted
from netdesign.questions.roles import existing_links, hubs_of
from netdesign.results.design_set import DesignSet
from netdesign.results.exploration import Exploration
from netdesign.views.amounts import Measure, large
from netdesign.views.layout import INK, Layout
from netdesign.views.names import link_name
from netdesign.views.svg import LOOKS, Map, looks_of

_TICK = '<path d="M-3.2 0l2.2 2.6 4.2-5.2" fill="none" stroke="white" stroke-width="1.8"/>'
_CROSS = '<path d="M-2.8-2.8l5.6 5.6m0-5.6l-5.6 5.6" stroke="white" stroke-width="1.8"/>'
_MARKS = {
    "required": ("Required", f'<circle r="7" fill="#00694d" stroke="white"/>{_TICK}'),
    "forbidden": (
        "Forbidden",
        f'<path d="M-6-6h12v12h-12z" fill="#a33d00" stroke="white"/>{_CROSS}',
    ),
    "always": (
        "In every remaining design",
        f'<path d="M0-5l5 5-5 5-5-5z" fill="{INK}" stroke="white"/>',
    ),
}


class Scene:
    def __init__(self, exploration: Exploration, hubs: Iterable[Any] | None) -> None:
        self._exploration = exploration
        network, constraint = exploration.whole.network, exploration.whole.constraint
        self._network = network
        self._existing = existing_links(network, constraint)
        self._measure = Measure(network, exploration.weight)
        self._extra = lru_cache(4 * len(network.links))(self._difference)  # most stay as they were
        self._layout = Layout(network, hubs_of(network, constraint) if hubs is None else hubs)

    def fixed(self) -> dict[str, Any]:
        """What no click changes. Only `map`, `legend` and `marks` are markup."""
        drawing, links = Map(self._layout), range(len(self._network.links))
        looks = [look for look in LOOKS if look != "existing" or self._existing]
        looks = [look for look in looks if not look.startswith("feeder")]
        return {
            "map": drawing.svg({}, "Map of the design"),
            "legend": drawing.legend(looks, dict(_MARKS.values())),
            "looks": {name: look.attributes for name, look in LOOKS.items()},
            "marks": {name: shape for name, (_, shape) in _MARKS.items()},
            **self._reach(self._exploration.whole),
            "names": [link_name(self._network, link) for link in links],
            "prices": list(map(self._price, self._exploration.prices.units)),
        }

    def current(self) -> dict[str, Any]:
        exploration = self._exploration
        outlook, rank = exploration.outlook, exploration.rank
        cost, links = outlook.ranked(rank)
        least, _ = outlook.ranked(0)
        looks = looks_of(links, self._existing, exploration.first_links)
        return {
            **self._reach(outlook.whole),
            "count": large(outlook.count),
            "shown": f"Design {rank + 1:,} by {self._measure.name}" if rank else "Cheapest design",
            "cost": self._price(cost),
            "size": "" if self._measure.counts_links else counted(len(links), "link"),
            "extra": self._extra(cost - exploration.optimum),
            "enabled": {
                "undo": exploration.can_undo,
                "reset": bool(outlook.choices or rank),
                "previous": rank > 0,
                "next": rank + 1 < outlook.count,
            },
            "links": [
                self._link(link, looks.get(link), least) for link in range(len(self._network.links))
            ],
        }

    def _reach(self, designs: DesignSet) -> dict[str, str]:
        """The words that keep "no design" from claiming more than the set can tell."""
        cap = designs.ceiling(self._exploration.weight)
        within = "" if cap is None else f" up to {self._measure(cap)}"
        unknown = " in this set" if cap is None and designs.constraint is None else ""
        return {"none": f"no design{within}{unknown}", "counted": f"Designs left{within}"}

    def _link(self, link: int, look: str | None, least: int) -> dict[str, Any]:
        outlook = self._exploration.outlook
        having, lacking = outlook.link_costs[link]
        if link in outlook.choices:
            status = "required" if outlook.choices[link] else "forbidden"
        elif link in self._existing:
            status = "existing"
        else:
            status = "never" if having is None else "always" if lacking is None else "free"
        missing = "not worked out" if link in outlook.given else None
        may = self._exploration.may
        return {
            "require": status not in ("existing", "always") and may(link, True),
            "forbid": status not in ("existing", "never") and may(link, False),
            "look": look or ("impossible" if status == "never" else "unused"),
            "status": status,
            "with": missing if having is None else self._extra(having - least),
            "without": missing if lacking is None else self._extra(lacking - least),
        }

    def _price(self, units: int) -> str:
        return self._measure(self._exploration.prices.value(units))

    def _difference(self, units: int) -> str:
        return self._measure.extra(self._exploration.prices.value(units))
