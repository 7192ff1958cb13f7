"""Reads one case a line, and prints clingo's stable models for each, with their costs.

The answer is `null` for a program that clingo refuses or that has too many models.
"""

import json
import sys
from collections.abc import Iterable

from clingo import ast
from clingo.control import Control
from clingo.symbol import Number, Symbol

MAX_MODELS = 300

Model = tuple[list[str], list[int]]


class Functions:
    """What the Lua script of the cases defines."""

    def both(self, term: Symbol) -> list[Symbol]:
        return [term, Number(1)]


class Twins(ast.Transformer):
    """Writes `twin(A)` for each atom A but the externals `e`."""

    def visit_SymbolicAtom(self, atom: ast.AST) -> ast.AST:
        if str(atom).startswith("e("):
            return atom
        return atom.update(symbol=ast.Function(atom.symbol.location, "twin", [atom.symbol], 0))


class Conditions(ast.Transformer):
    """Puts twins into the conditions of a head."""

    def visit_ConditionalLiteral(self, element: ast.AST) -> ast.AST:
        return element.update(condition=[Twins()(literal) for literal in element.condition])


def add_with_twins(control: Control, program: str, steps: int) -> None:
    """Adds an equivalent program in which the grounder sees no recursion through a compound head.

    The twins are external until the part `link`, grounded last, ties each to its atom.
    """

    def add(statement: ast.AST) -> None:
        if (
            statement.ast_type == ast.ASTType.Rule
            and statement.head.ast_type != ast.ASTType.Literal
        ):
            body = [Twins()(literal) for literal in statement.body]
            statement = statement.update(head=Conditions()(statement.head), body=body)
        builder.add(statement)

    with ast.ProgramBuilder(control) as builder:
        ast.parse_string(program, add)
    last = ",T" if steps else ""
    atoms = [f"{name}(X{last})" for name in ("p", "q", "-p", "a")]
    atoms += [f'r((X,"s"){last})', f"r(f(X,Y){last})", "a", "b"]
    values = f"X=0..3, Y=0..3, T=0..{steps}"
    control.add("twins", [], "".join(f"#external twin({a}) : {values}." for a in atoms))
    links = (f"twin({a}) :- {a}. {a} :- twin({a})." for a in atoms)
    control.add("link", [], "".join(links))
    control.ground([("twins", [])])


def models(program: str, steps: int, twins: bool) -> list[Model] | None:
    """Without clasp's preprocessing, which is no part of the language."""
    options = [str(MAX_MODELS), "--opt-mode=enum", "--eq=0"]
    control = Control(options, logger=lambda _code, _text: None)
    try:
        if twins:
            add_with_twins(control, program, steps)
        else:
            control.add("base", [], program)
        control.ground([("base", [])], Functions())
        for step in range(1, steps + 1):
            control.ground([("step", [Number(step)])], Functions())
        control.ground([("link", [])])
    except RuntimeError:
        return None
    with control.solve(yield_=True) as handle:
        found = [
            (frozenset(model.symbols(atoms=True)), (shown(model.symbols(shown=True)), model.cost))
            for model in handle
        ]
    # Without its preprocessing, clasp may find one model twice.
    return list(dict(found).values()) if len(found) < MAX_MODELS else None


def shown(symbols: Iterable[Symbol]) -> list[str]:
    return [text for text in map(str, symbols) if not text.startswith("twin(")]


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(models(*json.loads(line))), flush=True)
