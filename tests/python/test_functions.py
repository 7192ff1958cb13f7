"""Python functions for `@f(X)`, and what text cannot do."""

import gc
import logging
import threading
import weakref

import pytest
from cplus2asp import Description, InputError, Program, Term

STONES = """:- sorts stone. :- objects 0..9 :: stone. :- variables S, T :: stone.
:- constants at :: inertialFluent(stone); hop(stone) :: exogenousAction.
hop(T) causes at=T. noconcurrency.
nonexecutable hop(T) if at=S where @far(S,T).
:- query label :: cross; 0: at=0; maxstep: at=9."""


def atoms(text, **functions):
    return [*next(Program.from_text(text, functions=functions).solve())]


@pytest.mark.parametrize("options", [{}, {"threads": 2}, {"mode": "static"}, {"plan": "any"}])
def test_a_description_calls_in_the_thread_that_solves(options):
    threads = set()

    def far(start, end):
        threads.add(threading.current_thread())
        return end - start not in (1, 3)

    stones = Description.from_text(STONES, functions={"far": far})
    [plan] = stones.solve("cross", **options)
    assert plan.length == 3 or "plan" in options
    assert threads == {threading.current_thread()}
    assert stones.validate("cross", plan) and not stones.validate("cross", "hop(9)")


def test_objects_come_and_go_as_they_are_printed():
    text = """:- sorts s. :- objects box(1), 'a b', 7, true :: s. :- variables X :: s.
    :- constants f(s) :: s; g :: computed. caused f(X)=@same(X). caused g=@name(7)."""
    seen = set()
    functions = {"same": lambda x: seen.add(x) or x, "name": lambda n: f"cell({n})"}
    [found] = Description.from_text(text, functions=functions).solve()
    assert seen == {"box(1)", "'a\\sb'", 7, True}
    assert set(found.rigid.values()) == seen | {"cell(7)"} and found.rigid["f(7)"] == 7


def test_a_program_keeps_strings_and_terms_apart():
    terms = ["1", "a", '"a"', "(1,b)", '-f("\\"",(2,))', "#sup"]
    assert {*atoms(f"p(@same({';'.join(terms)})).", same=lambda x: x)} == {f"p({t})" for t in terms}
    assert atoms("p(@f(2)).", f=lambda n: [n / 2, Term("g(x)"), "). q("]) == [
        "p(1)",
        'p("). q(")',
        "p(g(x))",
    ]
    assert atoms("p(@f(2)).", f=range) == ["p(0)", "p(1)"]
    assert atoms("p(@f()).", f=lambda: len(atoms("a. b."))) == ["p(2)"]


def test_an_exception_is_the_cause_of_an_error_at_the_call():
    with pytest.raises(InputError, match="ZeroDivisionError") as caught:
        atoms("q.\np(@f(0)).", f=lambda n: 1 // n)
    assert (caught.value.line, caught.value.column) == (2, 3)
    assert isinstance(caught.value.__cause__, ZeroDivisionError)
    with pytest.raises(InputError, match="KeyError") as caught:
        list(Description.from_text(STONES, functions={"far": lambda *it: {}[it]}).solve("cross"))
    assert caught.value.line == 4 and isinstance(caught.value.__cause__, KeyError)


@pytest.mark.parametrize("result", [None, 2**40, 0.5, {}, Term("X"), [[1]], "\ud800"])
def test_a_result_that_is_no_term_is_an_error(result):
    with pytest.raises(InputError, match="in the function `f`"):
        atoms("p(@f()).", f=lambda: result)


def test_a_cyclic_result_is_an_error():
    cycle = []
    cycle.append(cycle)
    with pytest.raises(InputError, match="nested"):
        atoms("p(@f()).", f=lambda: cycle)


def test_text_cannot_run_python(tmp_path):
    code = f"open({str(tmp_path / 'mark')!r}, 'w')"
    with pytest.raises(InputError, match="python"):
        atoms(f"#script (python)\n{code}\n#end.", f=abs)
    with pytest.raises(InputError, match="Python"):
        Description.from_text(f"#begin_python\n{code}\n#end_python.", functions={"f": abs})
    with pytest.raises(InputError, match="`eval`"):
        list(
            Description.from_text(STONES.replace("far", "eval"), functions={"f": abs}).solve(
                "cross"
            )
        )
    assert not list(tmp_path.iterdir())


def test_lua_neither_prints_nor_exits(caplog):
    caplog.set_level(logging.INFO, "cplus2asp")
    assert atoms("#script (lua) function f() print('hi') return 1 end #end. p(@f()).") == ["p(1)"]
    assert caplog.messages == ["hi"]
    with pytest.raises(InputError, match="cannot end"):
        Program.from_text("#script (lua) os.exit(3) #end.", lua_io=True).solve()


def test_a_cycle_through_a_function_is_collected():
    class Owner:
        def far(self, start, end):
            return False

    owner = Owner()
    owner.solutions = Description.from_text(STONES, functions={"far": owner.far}).solve("cross")
    owner.plan = next(owner.solutions)
    alive = weakref.ref(owner)
    del owner
    gc.collect()
    assert alive() is None
