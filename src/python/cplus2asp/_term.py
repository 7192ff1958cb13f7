"""The terms of an answer set program."""

from typing import Any

from . import _native


class Term(str):
    """A constant or a compound term of an answer set program, as clingo spells it.

    A term is a str. A function for `@f(X)` returns `Term("a")` for the constant `a`,
    and `"a"` for the string.
    """

    __slots__ = ()

    @property
    def name(self) -> str:
        """The name before the arguments, with its `-` if it has one."""
        return _native.take_apart(self)[0]

    @property
    def arguments(self) -> tuple[Any, ...]:
        """Each argument as an int, a str for a string, a tuple, or a Term."""
        return _native.take_apart(self)[1]
