"""What a search finds, and what it has found out."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeVar

from . import _native
from ._caller import Caller, Functions
from ._options import Request

Value = bool | int | float | str
"""The value of a constant. An object is a str, and only a real number is a float."""

Record = dict[str, Any]
_Result = TypeVar("_Result")


@dataclass
class Origin:
    """The request that a result answers, and the session that can say more about it."""

    session: _native.Session
    functions: Functions
    is_pddl: bool
    request: Request


@dataclass(frozen=True)
class Reason:
    """One line of an explanation. `str` gives it with its step and its place.

    Attributes:
        kind: Such as "query", "nonexecutable" or "inertia".
        step: The step that the reason speaks of, if any.
        text: The reason as a sentence.
        file, line, column: The place of the law, the declaration or the item of the query.
    """

    kind: str
    step: int | None
    text: str
    file: str | None
    line: int | None
    column: int | None
    rendered: str = field(repr=False)

    def __str__(self) -> str:
        return self.rendered


def _with_reasons(record: Record) -> Record:
    return record | {"reasons": [Reason(**reason) for reason in record["reasons"]]}


@dataclass(frozen=True)
class Explanation:
    """Laws and conditions that no history meets together. `str` lists them.

    Attributes:
        length: A length at which the reasons conflict.
        is_general: Whether they conflict at every length.
        is_too_short: Whether there is a solution that is longer than the query allows.
        is_minimal: Whether it is known that each reason is needed.
    """

    reasons: list[Reason]
    length: int
    is_general: bool
    is_too_short: bool
    is_minimal: bool
    rendered: str = field(repr=False)

    def __str__(self) -> str:
        return self.rendered


@dataclass(frozen=True)
class Obstacle:
    """Why a plan cannot go on, or cannot end. `str` says it in words.

    Attributes:
        step: The last state that the plan reaches.
        is_at_end: Whether all actions can be done, but the goal does not hold after them.
        reasons: The laws or conditions that are broken.
    """

    step: int
    is_at_end: bool
    reasons: list[Reason]
    rendered: str = field(repr=False)

    def __str__(self) -> str:
        return self.rendered


def obstacle_of(record: Record | None) -> Obstacle | None:
    """Makes the obstacle that the extension module has reported, if it has."""
    return None if record is None else Obstacle(**_with_reasons(record))


class History:
    """A sequence of states, with the actions between them.

    `str` gives it as the command line prints it, and a notebook shows it as a table.
    """

    def __init__(self, native: _native.History, origin: Origin) -> None:
        self._native = native
        self._origin = origin

    @property
    def length(self) -> int:
        """The number of steps, which is one less than that of states."""
        return self._native.length()

    @property
    def cost(self) -> int | None:
        """What the plan costs, with `minimize` or a metric in PDDL."""
        return self._native.cost()

    @cached_property
    def rigid(self) -> dict[str, Value]:
        """The constants that have one value throughout."""
        return self._native.rigid()

    @cached_property
    def states(self) -> list[dict[str, Value]]:
        """For each state, the value of each fluent."""
        return self._native.states()

    @cached_property
    def actions(self) -> list[dict[str, Value]]:
        """For each step, the value of each action. One that does not occur is False."""
        return self._native.actions()

    @cached_property
    def occurring(self) -> list[list[str]]:
        """For each step, only the actions that occur, such as "move(a)" and "dest(a)=table"."""
        return self._native.occurring()

    def to_plan(self) -> str:
        """Writes the actions with one step on each line, as validators of plans read them."""
        return self._native.plan(self._origin.is_pddl)

    def why(self, question: str) -> list[Reason]:
        """Says what caused a value. The question is "c at N", "c=v at N" or "-c at N"."""
        origin = self._origin
        found = origin.session.why(Caller(origin.functions), origin.request, self._native, question)
        return [Reason(**reason) for reason in found]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, History) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))

    def __str__(self) -> str:
        return self._native.text()

    def __repr__(self) -> str:
        return f"<History of length {self.length}>"

    def _repr_html_(self) -> str:
        return self._native.html()


@dataclass(frozen=True)
class Outcome:
    """What a search has found out so far.

    Attributes:
        verdict: "SATISFIABLE", "UNSATISFIABLE" or "UNKNOWN".
        solutions: How many results were found.
        complete: Whether it is known that there are no others. For histories, this speaks of
            their length.
        ruled_out: The lengths that have no solution.
        stopped: "time-limit", "memory-limit" or "interrupt", if one of these ended the search.
        cost: The cost of the last plan.
        lower_bound: No plan costs less, if the search for the cheapest one was stopped.
        is_optimal: Whether it is proved that no plan costs less than `cost`.
        proof: Why no length at all has a solution, or that an invariant holds.
        fault, counterexample: What is wrong with the query's invariant, and where.
    """

    verdict: Literal["SATISFIABLE", "UNSATISFIABLE", "UNKNOWN"]
    solutions: int
    complete: bool
    ruled_out: range
    stopped: Literal["time-limit", "memory-limit", "interrupt"] | None
    cost: int | None
    lower_bound: int | None
    is_optimal: bool
    proof: str | None
    fault: str | None
    counterexample: History | None


class Results(Iterator[_Result]):
    """An iterator that finds each result when it is asked for.

    A limit ends the iteration without an exception, so look at `outcome` before you conclude
    that there are no more results.
    """

    def __init__(
        self, search: _native.Search, functions: Functions, make: Callable[[Any], _Result]
    ) -> None:
        self._search = search
        self._functions = functions
        self._make: Callable[[Any], Any] = make

    def __next__(self) -> _Result:
        found = self._search.next(Caller(self._functions))
        if found is None:
            raise StopIteration
        result: _Result = self._make(found)
        return result

    @property
    def outcome(self) -> Outcome:
        """What is known from the results that have been asked for."""
        record = self._search.outcome()
        record["ruled_out"] = range(*record["ruled_out"])
        record["counterexample"] = record["counterexample"] and self._make(record["counterexample"])
        return Outcome(**record)


class Solutions(Results[History]):
    """An iterator over the histories that solve a query. Each is found when it is asked for."""

    def __init__(self, search: _native.Search, origin: Origin) -> None:
        super().__init__(search, origin.functions, lambda found: History(found, origin))
        self._origin = origin

    def explain(self) -> Explanation:
        """Says why there is no solution. The search is run first if it has not been.

        Raises:
            RequestError: The query has a solution, or a limit has ended the search.
        """
        if self.outcome.solutions == 0:
            next(self, None)
        session, request = self._origin.session, self._origin.request
        record = session.explain(Caller(self._functions), request, self._search)
        return Explanation(**_with_reasons(record))


@dataclass(frozen=True)
class Validation:
    """The result of checking a plan. It is true if the plan is valid.

    Attributes:
        history: The history of a valid plan, or one up to the step that fails if one is known.
        obstacle: Why the plan is invalid, or None.
    """

    history: History | None
    obstacle: Obstacle | None

    @property
    def is_valid(self) -> bool:
        """Whether some history has the plan's actions and solves the query."""
        return self.obstacle is None

    def __bool__(self) -> bool:
        return self.is_valid

    def __str__(self) -> str:
        return "VALID" if self.is_valid else f"INVALID\n{self.obstacle}"


@dataclass(frozen=True)
class Position:
    """Where a session has stepped to.

    Attributes:
        history: The steps so far.
        is_goal: Whether the query allows the history to end here.
        choices: If the last step could lead to several states, the values in which they differ.
        chosen: The index of the present state among the choices.
        has_more_choices: Whether there are further states, which are not listed.
    """

    history: History
    is_goal: bool
    choices: list[dict[str, Value]]
    chosen: int
    has_more_choices: bool

    @property
    def state(self) -> dict[str, Value]:
        """The value of each fluent now."""
        return self.history.states[-1]


@dataclass(frozen=True)
class Graph:
    """States and the transitions between them. A notebook shows the picture.

    Attributes:
        svg: The picture.
        dot: The graph in the language of Graphviz.
    """

    svg: str = field(repr=False)
    dot: str = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg
