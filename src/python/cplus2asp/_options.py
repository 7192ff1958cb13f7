"""The keyword arguments of loading and solving, in the form that the extension module reads."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, TypedDict

from ._caller import Caller, Functions
from ._z3 import installed_z3

if TYPE_CHECKING:
    from typing_extensions import Self

Path = str | os.PathLike[str]
Macros = Mapping[str, str | int | float]
Dialect = Literal["standard", "ccalc"]


class Limits(TypedDict, total=False):
    """The keyword arguments that every search takes."""

    time_limit: float | None
    memory_limit: int | None
    threads: int


class Bounds(Limits, total=False):
    """The keyword arguments that every query to a description takes."""

    min_length: int | None
    max_length: float | None
    smt_solver: Path


class Options(Bounds, total=False):
    """The keyword arguments of a search for histories. `Description.solve` explains them."""

    plan: Literal["shortest", "cheapest", "any"] | None
    minimize: str | None
    mode: Literal["incremental", "static"]


@dataclass
class Request:
    """What to solve, and within which limits."""

    query: str | None = None
    models: int | None = None
    min_length: int | None = None
    max_length: float | None = None
    plan: str | None = None
    minimize: str | None = None
    mode: str = "incremental"
    threads: int = 1
    time_limit: float | None = None
    memory_limit: int | None = None
    smt_solver: Path = field(default_factory=lambda: installed_z3() or "z3")


@dataclass
class Source:
    """What to load, and how to read it."""

    paths: Sequence[Path]
    texts: Sequence[tuple[str, str]]
    language: str | None
    dialect: str
    macros: Sequence[tuple[str, str]]
    functions: Sequence[str]
    lua_io: bool


class Loaded:
    """An input that has been read. Threads can share it."""

    _functions: Functions

    def __init__(self) -> None:
        raise TypeError(f"use `{type(self).__name__}.load` or `{type(self).__name__}.from_text`")

    @classmethod
    def load(
        cls,
        *paths: Path | Sequence[Path],
        language: str | None = None,
        dialect: Dialect = "standard",
        macros: Macros | None = None,
        functions: Functions | None = None,
        lua_io: bool = False,
    ) -> Self:
        """Reads the files in order. A name that is not on disk may be a bundled example.

        Args:
            language: "c+", "bc", "bc+", "b", "mvpf", "aspmt", "pddl", "asp" or "f2lp".
                By default the first file's extension decides.
            dialect: Whose reading holds where CCalc and Cplus2ASP disagree.
            macros: These override the macros of a description, or `#const` in a program.
            functions: `@name(X)` calls these.
            lua_io: Whether Lua may use files and processes. Set it only for input that you trust.

        Raises:
            InputError: A file cannot be read, or has a mistake.
        """
        groups = [[it] if isinstance(it, str | os.PathLike) else it for it in paths]
        files = [path for group in groups for path in group]
        source = Source(files, [], language, dialect, _spelt(macros), [*(functions or {})], lua_io)
        return cls._new(source, functions)

    @classmethod
    def from_text(
        cls,
        *texts: str,
        name: str = "<text>",
        language: str | None = None,
        dialect: Dialect = "standard",
        macros: Macros | None = None,
        functions: Functions | None = None,
        lua_io: bool = False,
    ) -> Self:
        """Reads each text as if it were a file, such as a domain and a problem in PDDL.

        Messages call the first text `name`, whose extension may also tell the language.
        The other arguments are those of `load`.
        """
        named = [(f"<text {n}>" if n > 1 else name, text) for n, text in enumerate(texts, 1)]
        source = Source([], named, language, dialect, _spelt(macros), [*(functions or {})], lua_io)
        return cls._new(source, functions)

    @classmethod
    def _new(cls, source: Source, functions: Functions | None) -> Self:
        loaded = cls.__new__(cls)
        loaded._functions = dict(functions or {})
        for name, function in loaded._functions.items():
            if not callable(function):
                raise TypeError(f"the function {name!r} cannot be called")
        loaded._read(Caller(loaded._functions), source)
        return loaded

    def _read(self, caller: Caller, source: Source) -> None:
        raise NotImplementedError


def _spelt(macros: Macros | None) -> list[tuple[str, str]]:
    items = (macros or {}).items()
    return [(name, str(it).lower() if isinstance(it, bool) else str(it)) for name, it in items]
