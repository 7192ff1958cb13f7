"""Results against answers that are known from elsewhere."""

import itertools
import math
from pathlib import Path

import pytest
from cplus2asp import Description, InputWarning, Program, Query, RequestError, Scasp, Term

HOP = """:- constants n, cost :: additiveFluent(0..9); step, jump :: exogenousAction.
step increments n by 1. step increments cost by 1.
jump increments n by 2. jump increments cost by 5.
:- query label :: two; 0: n=0, cost=0; maxstep: n=2."""

DOMAIN = """(define (domain road) (:predicates (at ?x) (link ?x ?y)) (:functions (total-cost))
  (:action go :parameters (?x ?y) :precondition (and (at ?x) (link ?x ?y))
    :effect (and (not (at ?x)) (at ?y) (increase (total-cost) 3))))"""
PROBLEM = """(define (problem trip) (:domain road) (:objects a b c)
  (:init (at a) (link a b) (link b c)) (:goal (at c)) (:metric minimize (total-cost)))"""


@pytest.mark.parametrize("disks", [2, 3, 4])
def test_hanoi_takes_its_known_number_of_moves(disks):
    [plan] = Description.load("hanoi-test", macros={"disks": disks}).solve("move")
    assert plan.length == len(plan.actions) == len(plan.states) - 1 == 2**disks - 1


def test_values_have_the_types_of_python():
    text = """:- sorts s. :- objects box(1..2), 'a b' :: s.
    :- constants p, q :: inertialFluent; n :: inertialFluent(-3..3); o :: inertialFluent(s); r :: s."""
    query = "maxstep :: 0; 0: p & -q & n= -2 & o=box(2) & r='a b'"
    [found] = Description.from_text(text + " exogenous r.").solve(query, models=0)
    assert repr(found.states) == "[{'n': -2, 'o': 'box(2)', 'p': True, 'q': False}]"
    assert (found.rigid, found.actions) == ({"r": "'a\\sb'"}, [])


def test_models_counts_the_results(door):
    # The first step must unlock or shake, or both. The second pushes, with or without the others.
    assert [len(list(door.solve("enter", models=n))) for n in (1, 5, 0)] == [1, 5, 12]
    solutions = door.solve("enter", models=0)
    assert solutions.outcome.verdict == "UNKNOWN"
    assert len(set(solutions)) == 12 and next(solutions, None) is None
    outcome = solutions.outcome
    assert (outcome.solutions, outcome.complete, outcome.ruled_out) == (12, True, range(2))


def test_lengths_and_queries(door):
    assert door.queries[0] == Query("enter", 0, None, False)
    assert next(door.solve(door.queries[0], min_length=4, mode="static")).length == 4
    assert list(door.solve("enter", max_length=1)) == []
    short = "maxstep :: 1; 0: locked & -open; always -shake; eventually open"
    assert [plan.length for plan in door.solve(short, max_length=math.inf, threads=2)] == [2]


def test_kinds_of_plan():
    hop = Description.from_text(HOP)
    [shortest] = hop.solve("two", minimize="cost")
    assert (shortest.occurring, shortest.cost) == ([["jump"]], 5)
    solutions = hop.solve("two", plan="cheapest", minimize="cost")
    assert next(solutions).actions == [{"jump": False, "step": True}] * 2
    assert (solutions.outcome.cost, solutions.outcome.is_optimal) == (2, True)
    assert next(hop.solve("two", plan="any")).states[-1]["n"] == 2


def test_the_outcome_has_the_proof_or_the_counterexample(door):
    solutions = door.solve("0: locked & -open; always (-unlock & -shake); maxstep: open")
    assert list(solutions) == []
    assert solutions.outcome.verdict == "UNSATISFIABLE" and solutions.outcome.proof
    solutions = door.solve("0: locked & -open; maxstep: open; invariant: -open")
    assert list(solutions) == []
    assert solutions.outcome.fault and solutions.outcome.counterexample.states[-1]["open"]


def test_pddl_from_texts_and_from_files(tmp_path):
    road = Description.from_text(DOMAIN, PROBLEM)
    [plan] = road.solve()
    assert plan.to_plan() == "(go a b)\n(go b c)\n; cost = 6\n"
    assert road.validate(None, plan) and not road.validate(None, ["(go a b)"])
    paths = [tmp_path / "d.pddl", tmp_path / "p.pddl"]
    for path, text in zip(paths, [DOMAIN, PROBLEM], strict=True):
        path.write_text(text, encoding="utf-16")
    assert list(Description.load(*paths).solve()) == list(Description.load(paths).solve()) == [plan]
    again = Description.from_text(road.to_description(), language="bc+")
    assert next(again.solve(again.queries[0])).length == 2


def test_reals_find_the_z3_of_the_extra(monkeypatch):
    monkeypatch.setenv("PATH", "")
    text = ":- constants x :: real[0..9]. :- variables X. {x=X}. <- not x*4=5."
    [found] = Description.from_text(text, language="aspmt").solve()
    assert found.rigid == {"x": 1.25}


def test_explanations_name_the_laws(door):
    explanation = door.explain("0: locked & -open; always (-unlock & -shake); maxstep: open")
    assert explanation.is_general and "door.cp:7" in str(explanation)
    assert ("nonexecutable", "door.cp", 7) in [
        (r.kind, r.file, r.line) for r in explanation.reasons
    ]
    assert [reason.line for reason in next(door.solve("enter")).why("open at 2")] == [4]
    with pytest.raises(RequestError, match="no solution"):
        door.explain("enter")


def test_validation_accepts_the_plans_that_open_the_door(door, tmp_path):
    steps = [[], ["unlock"], ["push"], ["push", "unlock"]]
    for plan in itertools.product(steps, repeat=3):
        pushes = [n for n, step in enumerate(plan) if "push" in step]
        is_valid = bool(pushes) and any("unlock" in step for step in plan[: pushes[0]])
        assert door.validate("enter", plan).is_valid == is_valid, plan
    obstacle = door.validate("enter", "unlock push").obstacle
    assert (obstacle.step, obstacle.is_at_end, obstacle.reasons[0].line) == (0, False, 7)
    [plan] = door.solve("enter")
    Path(tmp_path / "plan").write_text(plan.to_plan())
    assert door.validate("enter", tmp_path / "plan") and door.validate("enter", plan.actions)
    with pytest.warns(InputWarning, match="empty line"):
        assert door.validate("enter", "unlock\npush\n\n").history.length == 3


def test_stepping(door):
    session = door.session()
    assert session.start("enter") is None and sorted(session.actions()) == ["shake", "unlock"]
    assert session.act("push").reasons[0].kind == "nonexecutable"
    assert session.act(["shake"]) is None
    session.choose(session.position.choices.index({"locked": True}))
    assert session.position.state == {"locked": True, "open": False}
    [plan] = session.plan()
    assert plan.length == 3 and plan.why("open at 3")[0].line == 4
    session.undo()
    assert [session.act(action) for action in ("unlock", "push")] == [None, None]
    assert session.position.is_goal


def test_observations():
    session = Description.load("pump.obcp").session()
    session.observe("constraint switchOn at 0. observed jam at 1.")
    assert next(session.solve("water")).occurring[1] == ["free"]
    session.forget()
    assert next(session.solve("water")).length == 1


def test_answer_sets():
    answers = list(Program.from_text("{a;b}.").solve(models=0))
    assert sorted(map(list, answers)) == [[], ["a"], ["a", "b"], ["b"]]
    assert len(list(Program.from_text("{a;b}.").solve())) == 1
    assert len(list(Program.load("queens.lp", macros={"n": 6}).solve(models=0))) == 4
    [[atom]] = Program.from_text('-p(1, "s", (f(x), 2)).').solve()
    assert (atom.name, atom.arguments) == ("-p", (1, "s", ("f(x)", 2)))
    assert isinstance(atom.arguments[2][0], Term) and not isinstance(atom.arguments[1], Term)


def test_costs_are_minimised_by_default():
    text = "2 { pick(1..6) }. :- pick(X), pick(X+1). #maximize { X : pick(X) }."
    answers = Program.from_text(text).solve()
    *_, best = answers
    assert "pick(6)" in best and best.costs == [-12] and answers.outcome.complete


def test_scasp():
    answers = Scasp.from_text("p(1). p(2). p(a).").solve("p(X)", models=0)
    assert [answer.bindings for answer in answers] == [{"X": 1}, {"X": 2}, {"X": "a"}]
    [answer] = Scasp.from_text("p :- not q. q :- not p. ?- p.").solve()
    assert sorted(answer.model) == ["not q", "p"] and "% Model" in str(answer)
    [answer] = Scasp.from_text("p(X) :- X > 1. #pred p(X) :: '@(X) is <big>'.").solve(
        "p(2)", justify=True
    )
    assert answer.justification == [(0, "2 is <big>"), (1, "2 > 1")]
    assert "2 is &lt;big&gt;" in answer._repr_html_()
    answers = Scasp.from_text("p :- X > 1.").solve("p")
    with pytest.warns(InputWarning, match="may be missing"):
        assert list(answers) == [] and answers.outcome.verdict == "UNKNOWN"


def test_results_stream_from_an_endless_search():
    numbers = Scasp.from_text("n(0). n(s(X)) :- n(X).").solve("n(X)", models=0)
    assert next(numbers).bindings == {"X": 0}
    assert len(set(itertools.islice(Program.from_text("{p(1..99)}.").solve(models=0), 50))) == 50
