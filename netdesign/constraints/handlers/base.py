"""What every handler is; one for a failure; and one that knows nothing."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from netdesign.constraints.handlers.landscape import Landscape
from netdesign.model.network import Network
from zdd_core import local

if TYPE_CHECKING:  # it needs numpy, which is slow to import
    from netdesign.constraints.handlers.formulation import Formulation


class Handler:
    has_rows = True

    @property
    def tight(self) -> bool:
        """Whether its first rows describe it well. If not, diagrams are the better relaxation."""
        return True

    @property
    def connectivity(self) -> float:
        """The disjoint paths that it asks for. Higher ones come first, and may cover the rest."""
        return 0

    @property
    def table_size(self) -> int:
        """The disjoint paths that its diagram keeps a table of cuts for."""
        return 1

    @property
    def diagram_factor(self) -> float:
        """About how many times more work its diagram is than that of its connectivity."""
        return 1

    def only_joins(self) -> list[int] | None:
        """Its terminals, if it asks just that the design has a tree through them."""
        return None

    def first_rows(self, model: Formulation) -> None:
        """Add the rows and separators that a search starts with."""

    def binding_rows(self, model: Formulation) -> None:
        """Add the dear rows that pay only once the relaxation is seen to break it."""

    def large_rows(self, model: Formulation) -> None:
        """As `binding_rows`, for a program that may be too large for the simplex method."""
        self.binding_rows(model)

    def lazy_rows(self, model: Formulation) -> None:
        """Add its rows as a lazy constraint: a small part of a requirement that a design broke."""
        self.first_rows(model)

    def terms(self, landscape: Landscape) -> bool:
        """Add its compiled checks; say whether it has any."""
        return False

    def surviving(self, links: int, nodes: int) -> Handler | None:
        """The same after any so many links and nodes fail, with terms that never pass too much."""
        return None


class Opaque(Handler):
    """It has no rows. The optimiser learns of it by its diagram, and by checking designs."""

    has_rows = False

    @property
    def tight(self) -> bool:
        return False


@dataclass(frozen=True)
class Lost(Handler):
    """The handlers hold for the design without these links."""

    handlers: Sequence[Handler]
    lost: frozenset[int]

    @property
    def tight(self) -> bool:
        return False

    def lazy_rows(self, model: Formulation) -> None:
        for handler in self.handlers:
            handler.lazy_rows(model.without(self.lost))

    def terms(self, landscape: Landscape) -> bool:
        inner = Landscape(landscape.network)
        if not inner.take(self.handlers) or inner.shaped:
            return False
        term = local.Without(landscape.sketch, self.lost, inner.sketch, inner.terms)
        landscape.add(term, all(each.strict for each in inner.terms))
        return True


def failure_finder(
    network: Network, handlers: Sequence[Handler]
) -> Callable[[frozenset[int]], Any]:
    """For handlers that came from `surviving`: from a design to None if it surely meets them, or
    else to the links and the nodes whose loss is the likeliest to break it."""
    landscape = Landscape(network)
    known = landscape.take(handlers)
    landscape.terms.reverse()  # only the later ones tell what failed
    return lambda links: None if known and landscape.holds(links) else landscape.sketch.failures()
