"""Answer set programs, and programs of s(CASP)."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from . import _native
from ._caller import Caller
from ._options import Limits, Loaded, Request, Source
from ._results import Record, Results
from ._term import Term

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class AnswerSet:
    """What one answer set shows. `in`, `len` and iteration speak of its atoms.

    Attributes:
        atoms: The shown atoms and terms, spelt and sorted as in clingo. Each is a str.
        costs: The cost at each priority, the highest first.
    """

    atoms: list[Term]
    costs: list[int]

    def __iter__(self) -> Iterator[Term]:
        return iter(self.atoms)

    def __len__(self) -> int:
        return len(self.atoms)

    def __contains__(self, atom: object) -> bool:
        return atom in self.atoms

    def __hash__(self) -> int:
        return hash(str(self))

    def __str__(self) -> str:
        return " ".join(self.atoms)


def _answer_set(found: Record) -> AnswerSet:
    return AnswerSet([*map(Term, found["atoms"])], found["costs"])


class Program(Loaded):
    """An answer set program in the language of clingo, or of F2LP."""

    def _read(self, caller: Caller, source: Source) -> None:
        self._native = _native.Program(caller, source)

    def solve(self, *, models: int | None = None, **limits: Unpack[Limits]) -> Results[AnswerSet]:
        """Starts to look for answer sets. The limits are those of `Description.solve`.

        `models` is how many to find, or 0 for all. As in clingo, the default is one. If the program
        has costs, each answer set is cheaper than the one before, and the default is to go on
        until `outcome.complete` says that the last is optimal.
        """
        search = self._native.solve(Caller(self._functions), Request(None, models, **limits))
        return Results(search, self._functions, _answer_set)


@dataclass(frozen=True)
class Answer:
    """One answer to a query of s(CASP). `str` gives it as the command line prints it.

    Attributes:
        bindings: Each variable that is bound or constrained, with an int or else a str.
        constraints: The constraints that tie several variables together.
        model: The literals on which the answer rests, such as "p(1)" and "not q(1)".
        justification: With `justify=True`, each line of the proof with its depth. A notebook shows
            it as a tree that folds.
    """

    bindings: dict[str, int | str]
    constraints: list[str]
    model: list[str]
    justification: list[tuple[int, str]] = field(repr=False)
    rendered: str = field(repr=False, compare=False)
    html: str = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self.rendered

    def _repr_html_(self) -> str:
        return self.html


def _answer(found: Record) -> Answer:
    # Python refuses to read an integer of many thousands of digits.
    is_integer = re.compile("-?[0-9]{1,4000}").fullmatch
    bindings = {name: int(it) if is_integer(it) else it for name, it in found["bindings"]}
    found["bindings"] = bindings
    return Answer(**found)


class Scasp(Loaded):
    """A program of s(CASP), which is answered from its query without grounding."""

    def _read(self, caller: Caller, source: Source) -> None:
        self._native = _native.Scasp(caller, source)

    def solve(
        self,
        query: str | None = None,
        *,
        models: int = 1,
        justify: bool = False,
        **limits: Unpack[Limits],
    ) -> Results[Answer]:
        """Starts to answer goals such as "p(X), not q(X)", or else the program's own query.

        `models` is how many answers to find, or 0 for all, which may be infinitely many. With
        `justify`, each answer keeps its proof. The limits are those of `Description.solve`.
        """
        search = self._native.solve(
            Caller(self._functions), Request(query, models, **limits), justify
        )
        return Results(search, self._functions, _answer)
