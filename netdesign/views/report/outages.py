"""The parts of a report on how often the design is down."""

from netdesign.constraints import Constraint
from netdesign.constraints.base import as_constraint
from netdesign.model.weights import Weight, odds
from netdesign.questions.availability import unreliability
from netdesign.questions.service import service_of
from netdesign.results.design import Design
from netdesign.views.amounts import plain, uptime
from netdesign.views.report.case import Case
from netdesign.views.words import clause
from zdd_core import LimitError

_ASSUMED = 0.99
_MINUTES_A_YEAR = 365 * 24 * 60


def minutes(failure: float) -> str:
    return plain(failure * _MINUTES_A_YEAR, 3, 0)


class Outages:
    """With no `availability`, the links' attribute of that name, or else a stated assumption."""

    def __init__(
        self,
        case: Case,
        availability: Weight | None,
        service: Constraint | None,
        timeout: float,
    ) -> None:
        self._case, self._timeout = case, timeout
        if availability is None and any("availability" in data for data in case.network.link_data):
            availability = "availability"
        self._given = availability is not None
        self._availability = _ASSUMED if availability is None else availability
        self._odds = odds(case.network, self._availability)
        self._service = service_of(case.design, case.constraint)
        if service is not None:
            self._service = as_constraint(service, "service")

    def headline(self) -> tuple[str, str, str]:
        failure = self._failure(self._case.design)
        if failure is None:
            return "Down a year", "Not known", "too hard to work out within the limits"
        assumed = "" if self._given else f", assuming links of {uptime(1 - _ASSUMED)}"
        return "Down a year", f"{minutes(failure)} minutes", f"{uptime(failure)} available{assumed}"

    def meaning(self) -> str:
        failures = sorted({failure for _, failure in self._odds}) or [0]
        each = uptime(failures[0])
        if failures[1:]:
            each = f"between {uptime(failures[-1])} and {each}"
        basis = (
            "Each link is"
            if self._given
            else "No availabilities were given, so each link is taken to be"
        )
        return (
            f"The network counts as up while {clause(self._case.network, self._service)}. "
            f"{basis} up {each} of the time, and failures are independent."
        )

    def brief(self, design: Design) -> str:
        failure = self._failure(design)
        return "" if failure is None else f"Down {minutes(failure)} minutes a year."

    def _failure(self, design: Design) -> float | None:
        try:
            return unreliability(
                design.graph(), self._service, self._availability, timeout=self._timeout
            )
        except LimitError:
            return None
