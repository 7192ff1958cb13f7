"""Notebooks, types, docstrings and the manual."""

import ast
import doctest
import inspect
import re
from importlib import resources
from pathlib import Path
from xml.etree import ElementTree

import cplus2asp
import pytest
from cplus2asp import Description, LimitError, _native

PROJECT = Path(__file__).parents[2]
ODD = "<script>&amp;</td>"


def cells(history):
    rows = ElementTree.fromstring(history._repr_html_()).iter("tr")
    return [["".join(cell.itertext()) + "*" * len(cell) for cell in row] for row in rows]


def test_a_history_is_a_table(door):
    assert cells(door.validate("enter", "unlock\npush").history) == [
        ["step", "locked", "open", "actions"],
        ["0", "true", "false", "unlock"],
        ["1", "false*", "false", "push"],
        ["2", "false", "true*", ""],
    ]


def test_a_transition_system_is_a_graph(door):
    def count(graph, kind):
        groups = ElementTree.fromstring(graph._repr_svg_()).iterfind(".//{*}g")
        return sum(group.get("class") == kind for group in groups)

    assert count(door.graph(), "state") == 4 and door.graph().dot.count("->") == 7
    assert count(door.graph(idle_loops=False), "edge") == 3
    with pytest.raises(LimitError, match="too large"):
        Description.from_text(":- constants n :: inertialFluent(1..300).").graph()


def test_names_stay_text():
    text = f""":- sorts s. :- objects '{ODD}' :: s.
    :- constants f(s) :: inertialFluent(s); a(s) :: exogenousAction; r :: s. exogenous r."""
    odd = Description.from_text(text)
    [history] = odd.solve(f"maxstep :: 1; 0: a('{ODD}')")
    assert cells(history)[:2] == [["step", f"f({ODD})", "actions"], ["0", ODD, f"a({ODD})"]]
    assert ElementTree.fromstring(history._repr_html_()).findtext("caption") == f"r={ODD}"
    assert f"a({ODD})" in "".join(ElementTree.fromstring(odd.graph().svg).itertext())


def test_the_stubs_agree_with_the_extension_module():
    package = resources.files("cplus2asp")
    assert (package / "py.typed").is_file()
    stub = ast.parse((package / "_native.pyi").read_text()).body
    stubbed = {it.name: it for it in stub if isinstance(it, ast.ClassDef | ast.FunctionDef)}
    assert {*stubbed, "VERSION"} == {*_native.__all__}
    for name, node in stubbed.items():
        real = getattr(_native, name)
        pairs = [(node, real)]
        if isinstance(node, ast.ClassDef):
            pairs = [
                (it, real if it.name == "__new__" else getattr(real, it.name)) for it in node.body
            ]
            assert {it for it in vars(real) if it[0] != "_"} <= {it.name for it in node.body}
        for written, function in pairs:
            parameters = [it.arg for it in written.args.args if it.arg != "cls"]
            assert parameters == [*inspect.signature(function).parameters], written.name


def test_all_that_is_public_has_a_docstring():
    for name in set(cplus2asp.__all__) - {"Value"}:
        kind = getattr(cplus2asp, name)
        members = inspect.getmembers(
            kind, lambda it: inspect.isfunction(it) or isinstance(it, property)
        )
        assert kind.__doc__ and all(it.__doc__ for key, it in members if key[0] != "_"), name


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_of_the_manual_run(page):
    blocks = re.findall(r"```pycon\n(.*?)```", (PROJECT / page).read_text(), re.DOTALL)
    test = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page, page, 0)
    report = []
    result = doctest.DocTestRunner().run(test, out=report.append)
    assert result.attempted > 0 and not report, "".join(report)


def test_the_example_of_the_package_runs():
    assert tuple(doctest.testmod(cplus2asp)) == (0, 2)
