"""Numbers as a planner writes them: no exponents, and with their units."""

import unicodedata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from netdesign.model.network import Network
from netdesign.model.risks import MINUTES_A_YEAR
from netdesign.model.weights import Weight, link_values
from netdesign.results.wording import digits
from zdd_core import Error, exact

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_WIDE = Context(prec=400)


def _decimal(value: Any) -> Decimal:
    if type(value) in (int, float):
        return Decimal(repr(value) if type(value) is float else value)
    ratio = Fraction(exact(value))
    return _WIDE.divide(ratio.numerator, ratio.denominator)


def plain(value: Any, figures: int = 4, places: int = 2) -> str:
    """With `places` decimals at most, unless it takes more to show so many `figures`.

    >>> plain(1234567.891), plain(0.0000123456), plain(-2.5), plain(12.0)
    ('1,234,567.89', '0.00001235', '−2.5', '12')
    """
    number = _decimal(value)
    text = f"{number:,.{max(places, figures - 1 - number.adjusted())}f}"
    return (text.rstrip("0").rstrip(".") if "." in text else text).replace("-", "−")


def percent(share: float) -> str:
    """Never rounded to none or to all."""
    if 0 < share < 0.001 or 0.999 < share < 1:
        return "under 0.1%" if share < 0.5 else "over 99.9%"
    return plain(100 * share, 2, 1) + "%"


def uptime(failure: float) -> str:
    """The availability, with enough nines to show three figures of the failure chance.

    >>> uptime(0.0199), uptime(2.5e-7)
    ('98.01%', '99.999975%')
    """
    down = _decimal(failure) * 100
    return plain(_WIDE.subtract(100, down), 0, max(2, 2 - down.adjusted())) + "%"


def minutes(failure: float) -> str:
    """Down a year."""
    return plain(failure * MINUTES_A_YEAR, 3, 0)


def large(count: int) -> str:
    """
    >>> large(1234), large(15 * 10**40)
    ('1,234', 'about 1.5 × 10⁴¹')
    """
    if count < 10**27:
        return f"{count:,}"
    text = digits(count)
    return f"about {text[0]}.{text[1]} × 10{str(len(text) - 1).translate(_RAISED)}"


class Measure:
    """How the totals of one weight read: by the graph's `units`, and `length` in kilometres."""

    def __init__(
        self, network: Network, weight: Weight | None, unnamed: str = "cost", counting: bool = True
    ) -> None:
        """A weight of 1 counts links, unless it is not for `counting`, as a capacity is not."""
        source = _zeroed_attribute(network, weight) if counting else None
        weight = source or weight
        self.name = weight.replace("_", " ") if isinstance(weight, str) else unnamed
        self.name += " to build" if source else ""
        self.counts_links = counting and isinstance(weight, int | float) and weight == 1
        units = network.attributes.get("units")
        units = dict(units) if isinstance(units, dict) else {}
        if network.attributes.get("coordinates") != "pixel":
            units.setdefault("length", "km")
        named = isinstance(weight, str) and (units.get(weight) or units.get(weight.lower()))
        self.unit = str(named or "")
        self.name = self.name.replace(f" ({self.unit})", "")  # as in a column "cost (£)"

    def __call__(self, value: Any) -> str:
        text = plain(abs(value), 3)
        text += "0" if text[-2:-1] == "." else ""  # so that columns line up
        sign = "−" if value < 0 else ""
        if self.counts_links:
            return f"{sign}{text} link{'' if abs(value) == 1 else 's'}"
        if self.leads(self.unit):
            return f"{sign}{self.unit}{text}"
        return f"{sign}{text} {self.unit}".rstrip()

    @staticmethod
    def leads(unit: str) -> bool:
        """Whether it is a currency's sign, which comes before the number."""
        return len(unit) == 1 and unicodedata.category(unit) == "Sc"

    def extra(self, value: Any) -> str:
        """A difference, with its sign."""
        return ("+" if value >= 0 else "") + self(value)


class Lengths:
    """The `length` of those links that have one. Called on links, it gives their total as text."""

    def __init__(self, network: Network) -> None:
        self.unit = Measure(network, "length").unit
        self._lengths = {}
        for link, data in enumerate(network.link_data):
            with suppress(Error):
                self._lengths[link] = exact(data.get("length"))

    def known(self, links: Iterable[int]) -> bool:
        return all(link in self._lengths for link in links)

    def total(self, links: Iterable[int]) -> float | None:
        links = list(links)
        return float(sum(map(self._lengths.__getitem__, links))) if self.known(links) else None

    def __call__(self, links: Iterable[int]) -> str:
        total = self.total(links)
        if total is None:
            return ""
        return f"{f'{total:,.1f}' if abs(total) >= 1 else plain(total, 2)} {self.unit}".rstrip()


def _zeroed_attribute(network: Network, weight: Weight | None) -> str | None:
    """The one attribute that a mapping repeats, but for links that it makes free, if any."""
    if not isinstance(weight, Mapping):
        return None
    values = link_values(network, weight)
    paid = [(data, value) for data, value in zip(network.link_data, values, strict=True) if value]
    if not 0 < len(paid) < len(values):
        return None
    names = [str(name) for name in paid[0][0] if all(data.get(name) == v for data, v in paid)]
    # A table's "length (km)" is also its "length".
    return "length" if "length" in names else names[0] if len(names) == 1 else None
