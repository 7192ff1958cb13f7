"""The clingo command for PyPI's module, whose own ignores `#include <incmode>.`"""

import sys
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from clingo.application import Application, clingo_main
from clingo.control import Control
from clingo.symbol import Function, Number


def solve_incrementally(control: Control) -> None:
    """Tries lengths from 0 until one has a model, or `imax` of them have none."""
    limit = control.get_const("imax")
    control.add("check", ["t"], "#external query(t).")
    for step in count() if limit is None else range(limit.number):
        now = [Number(step)]
        if step > 0:
            control.release_external(Function("query", [Number(step - 1)]))
        control.ground([("step", now) if step > 0 else ("base", []), ("check", now)])
        control.assign_external(Function("query", now), True)
        if control.solve().satisfiable:
            return


class Clingo(Application):
    """Reads files only, not standard input."""

    def main(self, control: Control, files: Sequence[str]) -> None:
        for file in files:
            control.load(file)
        if any(b"\n#include <incmode>." in b"\n" + Path(file).read_bytes() for file in files):
            solve_incrementally(control)
        else:
            control.ground([("base", [])])
            control.solve()


if __name__ == "__main__":
    sys.exit(clingo_main(Clingo(), sys.argv[1:]))
