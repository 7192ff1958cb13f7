"""Reads one case a line, and prints clingo's stable models for each, with their costs.

The answer is `null` for a program that clingo refuses or that has too many models.
"""

import json
import sys

from clingo.control import Control
from clingo.symbol import Number, Symbol

MAX_MODELS = 300

Model = tuple[list[str], list[int]]


class Functions:
    """What the Lua script of the cases defines."""

    def both(self, term: Symbol) -> list[Symbol]:
        return [term, Number(1)]


def declare_atoms(control: Control, step: int | None) -> None:
    """Makes all atoms known in advance, as externals that are false unless a rule derives them."""
    last = "" if step is None else f",{step}"
    atoms = [f"{name}(0..3{last})" for name in ("p", "q", "-p", "a")]
    atoms += [f'r(((0..3,"s");f(0..3,0..3)){last})', *(["a", "b"] if step is None else [])]
    control.add(f"atoms{step}", [], "".join(f"#external {atom}." for atom in atoms))
    control.ground([(f"atoms{step}", [])])


def models(program: str, steps: int, declared: bool) -> list[Model] | None:
    """clasp's preprocessing of equivalences is off, as it loses models of some disjunctions."""
    options = [str(MAX_MODELS), "--opt-mode=enum", "--eq=0"]
    control = Control(options, logger=lambda _code, _text: None)
    try:
        control.add("base", [], program)
        if declared and steps == 0:
            declare_atoms(control, None)
        control.ground([("base", [])], Functions())
        for step in range(1, steps + 1):
            if declared:
                declare_atoms(control, step)
            control.ground([("step", [Number(step)])], Functions())
    except RuntimeError:
        return None
    with control.solve(yield_=True) as handle:
        found = [([str(x) for x in model.symbols(shown=True)], model.cost) for model in handle]
    return found if len(found) < MAX_MODELS else None


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(models(*json.loads(line))), flush=True)
