"""Action descriptions, and sessions with them."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from . import _native
from ._caller import Caller, Functions
from ._options import Bounds, Loaded, Options, Request, Source
from ._results import (
    Explanation,
    Graph,
    History,
    Obstacle,
    Origin,
    Position,
    Solutions,
    Validation,
    obstacle_of,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack

Step = str | Iterable[str]
Plan = str | os.PathLike[str] | History | Iterable[Step]


@dataclass(frozen=True)
class Query:
    """A query of a description.

    Attributes:
        min_length, max_length: The lengths to try. A `max_length` of None is no bound.
        is_built_in: Whether every description has the query.
    """

    label: str
    min_length: int
    max_length: int | None
    is_built_in: bool


def _request(query: str | Query | None, models: int | None, options: Bounds) -> Request:
    return Request(query.label if isinstance(query, Query) else query, models, **options)


def _line(step: Step) -> str:
    if isinstance(step, dict):
        return " ".join(
            f"{c}={str(v).lower() if isinstance(v, bool) else v}" for c, v in step.items()
        )
    return step if isinstance(step, str) else " ".join(step)


class _Asking:
    """What both a description and a session can be asked."""

    _functions: Functions
    _is_pddl: bool

    def _session(self) -> _native.Session:
        raise NotImplementedError

    def _origin(self, request: Request) -> Origin:
        return Origin(self._session(), self._functions, self._is_pddl, request)

    def solve(
        self, query: str | Query | None = None, *, models: int = 1, **options: Unpack[Options]
    ) -> Solutions:
        """Starts to look for histories of the least length that has any.

        Args:
            query: A label, or the text of a query such as "0: -lit; eventually lit".
                The default is the goal of PDDL, or else the built-in query "sat".
            models: How many histories to find, or 0 for all.
            min_length, max_length: These override the query's bounds. `math.inf` is no bound.
            plan: "shortest", "cheapest" over all lengths, or "any" plan quickly.
            minimize: The cost, which is "actions" or the name of an integer fluent.
            time_limit: The seconds from this call after which the search stops.
            memory_limit: The search stops once the whole process holds this many bytes.
            threads: The most threads to search with.
            mode: "static" grounds each length anew, and "incremental" is the default.
            smt_solver: The path of the Z3 that solves for real numbers.

        Raises:
            RequestError: There is no such query, or an option does not suit it.
            InputError: The query has a mistake. Grounding may also find one during the iteration.
        """
        origin = self._origin(_request(query, models, options))
        return Solutions(origin.session.solve(Caller(self._functions), origin.request), origin)

    def explain(self, query: str | Query | None = None, **options: Unpack[Options]) -> Explanation:
        """Solves the query, and says why it has no solution. The options are those of `solve`."""
        return self.solve(query, **options).explain()

    def validate(
        self, query: str | Query | None, plan: Plan, **options: Unpack[Bounds]
    ) -> Validation:
        """Checks a plan against the query. An action that is not listed does not occur.

        The plan is a text with one step on each line, a `pathlib.Path` to such a file, a History,
        or a list of steps. A step is a str, a list of actions, or a dict as in `History.actions`.
        """
        origin, path = self._origin(_request(query, 1, options)), None
        if isinstance(plan, os.PathLike):
            text, path = "", plan
        elif isinstance(plan, History):
            text = plan.to_plan()
        else:
            # The comment keeps a last step with no action from looking like a slip.
            text = plan if isinstance(plan, str) else "\n".join([*map(_line, plan), "%"])
        found = origin.session.validate(Caller(self._functions), origin.request, text, path)
        history = found["history"] and History(found["history"], origin)
        return Validation(history, obstacle_of(found["obstacle"]))

    def graph(
        self,
        query: str | Query | None = "transitions",
        *,
        models: int = 0,
        idle_loops: bool = True,
        **options: Unpack[Options],
    ) -> Graph:
        """Draws the solutions of a query, which by default gives the whole transition system.

        Without `idle_loops`, no arrow leads from a state to itself.

        Raises:
            LimitError: The graph is too large to read.
        """
        request = _request(query, models, options)
        return Graph(*self._session().draw(Caller(self._functions), request, idle_loops))


class Description(Loaded, _Asking):
    """An action description in C+, BC, BC+, B, MVPF or ASPMT, or a problem in PDDL."""

    def _read(self, caller: Caller, source: Source) -> None:
        self._native = _native.Description(caller, source)
        self._is_pddl = self._native.is_pddl()

    def _session(self) -> _native.Session:
        return self._native.session()

    @property
    def queries(self) -> list[Query]:
        """The description's own queries, and then the built-in ones."""
        return [Query(**query) for query in self._native.queries()]

    def session(self) -> Session:
        """Starts a session, which remembers observations and can step through a history."""
        return Session(self)

    def to_description(self) -> str | None:
        """Writes a problem in PDDL as a description in BC+. Any other input gives None."""
        return self._native.to_description()


class Session(_Asking):
    """A description, with all that has been observed, and a position in one of its histories."""

    def __init__(self, description: Description) -> None:
        self._native = description._session()
        self._functions = description._functions
        self._is_pddl = description._is_pddl
        self._started = Request()

    def _session(self) -> _native.Session:
        return self._native

    def observe(self, text: str) -> None:
        """Takes statements such as "observed jam=true at 1." and "constraint switchOn at 0."

        From now on, every history agrees with them.
        """
        self._native.observe(Caller(self._functions), text)

    def forget(self) -> None:
        """Drops all that `observe` was told."""
        self._native.forget(Caller(self._functions))

    def start(
        self, query: str | Query | None = None, **options: Unpack[Options]
    ) -> Obstacle | None:
        """Begins at a first state of the query. Returns why there is none, or else None."""
        request = _request(query, 1, options)
        obstacle = self._native.start(Caller(self._functions), request)
        self._started = request
        return obstacle_of(obstacle)

    @property
    def position(self) -> Position:
        """The steps so far, and the choice that the last one has left."""
        found = self._native.position(Caller(self._functions))
        found["history"] = History(found["history"], self._origin(self._started))
        return Position(**found)

    def actions(self) -> list[str]:
        """Lists what can be done now, each as `act` takes it."""
        return self._native.actions(Caller(self._functions))

    def act(self, actions: Step = "") -> Obstacle | None:
        """Does the actions in one step. Returns why they cannot be done, or else None."""
        return obstacle_of(self._native.act(Caller(self._functions), _line(actions)))

    def choose(self, index: int) -> None:
        """Takes another of `position.choices` as the present state."""
        self._native.choose(Caller(self._functions), index)

    def undo(self) -> None:
        """Takes back the last step."""
        self._native.undo(Caller(self._functions))

    def plan(self, *, models: int = 1, **options: Unpack[Options]) -> Solutions:
        """Solves the query that was started, for histories that begin with the steps so far."""
        request = Request(None, models, **options)
        search = self._native.plan(Caller(self._functions), request)
        return Solutions(search, self._origin(replace(request, query=self._started.query)))
