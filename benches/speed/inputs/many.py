"""Loads and solves 10,000 different small problems in one process.

The argument is `cplus2asp` or `clingo`. Each problem has names of its own, and asks for a shortest
walk along a row of cells. The program prints the mean time, and its memory early and at the end.
"""

import importlib
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

RUNS = 10_000
EARLY = 1_000

DESCRIPTION = """
:- sorts cell_N. :- objects 0..SIZE :: cell_N. :- variables C :: cell_N.
:- constants at_N :: inertialFluent(cell_N); left_N, right_N :: exogenousAction.
right_N causes at_N=C+1 if at_N=C where C<SIZE.
left_N causes at_N=C-1 if at_N=C where C>0.
nonexecutable left_N & right_N.
:- query label :: walk; 0: at_N=0; maxstep: at_N=SIZE.
"""

RULES = """
at_N(0,0).
#program step(t).
{ left_N(t); right_N(t) } 1.
at_N(C+1,t) :- at_N(C,t-1), right_N(t), C < SIZE.
at_N(C-1,t) :- at_N(C,t-1), left_N(t), C > 0.
{ at_N(C,t) } :- at_N(C,t-1).
:- #count { C : at_N(C,t) } != 1.
#external query(t).
:- query(t), not at_N(SIZE,t).
"""


def ours(package: Any, text: str) -> int:
    """Returns the length of a shortest plan."""
    [plan] = package.Description.from_text(text).solve("walk")
    return len(plan.states) - 1


def theirs(package: Any, text: str) -> int:
    """Returns the length of a shortest plan, by clingo's usual loop over lengths."""
    control, length = package.Control(), 0
    control.add(text)
    control.ground([("base", [])])
    while True:
        length += 1
        control.ground([("step", [package.Number(length)])])
        query = package.Function("query", [package.Number(length)])
        control.assign_external(query, True)
        if control.solve(on_model=lambda model: bool(model.symbols(shown=True))).satisfiable:
            return length
        control.release_external(query)


def resident() -> int:
    """Returns the bytes that this process holds now."""
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def measure(package: Any, template: str, solve: Callable[[Any, str], int]) -> None:
    """Prints the three figures."""
    start = time.perf_counter()
    for number in range(1, RUNS + 1):
        size = 2 + number % 5
        if solve(package, template.replace("_N", f"_{number}").replace("SIZE", str(size))) != size:
            sys.exit(f"the plan of problem {number} has the wrong length")
        if number == EARLY:
            print("early:", resident())
    print("late:", resident())
    print("seconds:", (time.perf_counter() - start) / RUNS)


if sys.argv[1] == "clingo":
    measure(importlib.import_module("clingo"), RULES, theirs)
else:
    measure(importlib.import_module("cplus2asp"), DESCRIPTION, ours)
