"""The explorer's Python side: it answers the page's requests, and hands the choice back."""

import threading
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from netdesign.constraints import Constraint
from netdesign.results.design import Design
from netdesign.results.design_set import DesignSet
from netdesign.results.exploration import Choices, Exploration, Outside
from netdesign.views.explorer.scene import Scene
from zdd_core import Error, InputError

_FOLDER = Path(__file__).parent


class Explorer(anywidget.AnyWidget):
    """`designs`, `design` and `constraint` follow the clicks. The methods do what clicks do, but
    where a click solves again in the background, they wait for the result."""

    _esm = (_FOLDER / "widget.js").read_text("utf-8")
    _css = (_FOLDER / "widget.css").read_text("utf-8")
    _fixed = traitlets.Dict().tag(sync=True)
    _current = traitlets.Dict().tag(sync=True)

    def __init__(self, exploration: Exploration, hubs: Iterable[Any] | None) -> None:
        self._exploration = exploration
        self._turn = threading.Lock()  # a search in the background ends with a step of its own
        self._solver: threading.Thread | None = None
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
        try:
            return self._do(self._exploration.choose, number, present)
        except Outside as outside:
            choices = outside.choices
        self._exploration.extend(choices)
        self._do(self._exploration.take, choices)

    def _do(self, action: Callable[..., None], *arguments: Any) -> None:
        with self._turn:
            action(*arguments)
            self._current = self._scene.current()

    def _answer(self, _widget: Any, request: dict[str, Any], _buffers: Any) -> None:
        action, link = request["action"], request.get("link")
        ways = {"require": True, "forbid": False, "free": None}

        def act() -> str | None:
            try:
                if action == "cycle":
                    self._do(self._exploration.cycle, link)
                elif action in ways:
                    self._do(self._exploration.choose, link, ways[action])
                elif action in ("next", "previous", "undo", "reset"):
                    getattr(self, action)()
            except Outside as outside:
                return self._solve_again(request, outside.choices)
            return ""

        self._reply(request, act)

    def _solve_again(self, request: dict[str, Any], choices: Choices) -> str | None:
        if self._solver is not None and self._solver.is_alive():
            return "Nothing has changed: an earlier choice is still being solved."
        exploration, before = self._exploration, self._exploration.outlook.choices

        def take() -> None:
            if exploration.outlook.choices != before:
                raise InputError("other choices were made while that one was solved; make it again")
            exploration.take(choices)

        def solve() -> str:
            exploration.extend(choices)
            self._do(take)
            return ""

        self.send({"working": "Solving again, past the set's ceiling…"})
        self._solver = threading.Thread(target=self._reply, args=(request, solve), daemon=True)
        self._solver.start()
        return None

    def _reply(self, request: dict[str, Any], work: Callable[[], str | None]) -> None:
        """Every request gets one reply, since the page shows that it is working until then. The
        work gives what went wrong, or None if it has passed the request on."""
        problem: str | None = "That was interrupted, and nothing has changed."
        try:
            problem = work()
        except Error as error:
            problem = f"Nothing has changed: {str(error).rstrip('.')}."
        finally:
            if problem is not None:
                self.send({"answers": request.get("id"), "problem": problem})
