"""`cargo test --test install` builds the package and runs these tests on it."""

import subprocess
import sys
import warnings

import cplus2asp
import pytest

DOOR = """:- constants
  open, locked :: inertialFluent;
  push, unlock, shake :: exogenousAction.
push causes open.
unlock causes -locked.
shake may cause -locked.
nonexecutable push if locked.
:- query label :: enter; 0: locked & -open; maxstep: open.
"""

# Thirteen pigeons in twelve holes keep a solver busy for far longer than any test waits.
PIGEONS = "1 { in(P,1..12) } 1 :- P = 1..13. :- in(P,H), in(Q,H), P < Q."


@pytest.fixture(autouse=True)
def silence(capfd):
    """No test may make the package print, or warn of anything that the test does not expect."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        yield
    assert capfd.readouterr() == ("", "")


@pytest.fixture
def door():
    return cplus2asp.Description.from_text(DOOR, name="door.cp")


def run_python(code):
    """Runs a program in a process of its own, which must succeed in silence but for its output."""
    command = [sys.executable, "-c", f"import cplus2asp\n{code}"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout
