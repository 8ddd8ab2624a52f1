"""The explorer's Python side: it answers the page's requests, and hands the choice back."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from netdesign.constraints import Constraint
from netdesign.model.weights import Weight
from netdesign.results.design import Design
from netdesign.results.design_set import DesignSet
from netdesign.results.exploration import Exploration
from netdesign.views.explorer.scene import Scene
from zdd_core import Error

_FOLDER = Path(__file__).parent


class Explorer(anywidget.AnyWidget):
    """`designs`, `design` and `constraint` follow the clicks. The methods do what clicks do."""

    _esm = (_FOLDER / "widget.js").read_text("utf-8")
    _css = (_FOLDER / "widget.css").read_text("utf-8")
    _fixed = traitlets.Dict().tag(sync=True)
    _current = traitlets.Dict().tag(sync=True)

    def __init__(self, designs: DesignSet, weight: Weight, hubs: Iterable[Any] | None) -> None:
        self._exploration = Exploration(designs, weight)
        self._scene = Scene(self._exploration, hubs)
        super().__init__(_fixed=self._scene.fixed(), _current=self._scene.current())
        self.on_msg(self._answer)

    @property
    def designs(self) -> DesignSet:
        """The designs that remain."""
        return self._exploration.outlook.designs

    @property
    def design(self) -> Design:
        """The design on the map."""
        return self._exploration.design

    @property
    def constraint(self) -> Constraint:
        """The choices so far, as `Require(…) & Forbid(…)`."""
        return self._exploration.outlook.constraint

    def require(self, link: Any) -> None:
        """Raises `Infeasible`, and changes nothing, if no remaining design has the link."""
        self._choose(link, True)

    def forbid(self, link: Any) -> None:
        """Raises `Infeasible`, and changes nothing, if every remaining design has the link."""
        self._choose(link, False)

    def free(self, link: Any) -> None:
        self._choose(link, None)

    def next(self) -> None:
        """Show the next cheapest of the remaining designs."""
        self._do(self._exploration.step, 1)

    def previous(self) -> None:
        self._do(self._exploration.step, -1)

    def undo(self) -> None:
        self._do(self._exploration.undo)

    def reset(self) -> None:
        """Free every link. This too can be undone."""
        self._do(self._exploration.reset)

    def __repr__(self) -> str:
        shown = self._current
        return f"<Explorer: {shown['count']} left, showing one of {shown['cost']}>"

    def _choose(self, link: Any, present: bool | None) -> None:
        number = self._exploration.whole.network.link_number(link)
        self._do(self._exploration.choose, number, present)

    def _do(self, action: Callable[..., None], *arguments: Any) -> None:
        action(*arguments)
        self._current = self._scene.current()

    def _answer(self, _widget: Any, request: dict[str, Any], _buffers: Any) -> None:
        """Every request gets a reply, since the page shows that it is working until then."""
        action, link = request["action"], request.get("link")
        problem = "That was interrupted, and nothing has changed."
        try:
            if action == "cycle":
                self._do(self._exploration.cycle, link)
            elif action in ("require", "forbid", "free"):
                getattr(self, action)(self._exploration.whole.network.links[request["link"]])
            elif action in ("next", "previous", "undo", "reset"):
                getattr(self, action)()
            problem = ""
        except Error as error:
            problem = f"Nothing has changed: {error}."
        finally:
            self.send({"answers": request.get("id"), "problem": problem})
