"""How the package behaves in its process: mistakes, limits, signals, threads and memory."""

import pickle
import subprocess
import sys
import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from conftest import DOOR, PIGEONS, run_python
from cplus2asp import Description, InputError, InputWarning, Program, RequestError, Scasp

COMMAND = Path(sysconfig.get_path("scripts")) / "cplus2asp"


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        (Description, ":- constants p :: sdFluent.\n caused q."),
        (Program, "p.\nq :- r, ,"),
        (Scasp, "p.\nq :- r, ,"),
    ],
)
def test_a_mistake_has_its_place(kind, text):
    with pytest.raises(InputError) as caught:
        kind.from_text(text, name="mine")
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        assert (error.file, error.line, error.column) == ("mine", 2, 9)
        assert error.message in str(error) and text.splitlines()[1] in str(error)


def test_faulty_calls(door):
    with pytest.raises(InputError, match="nowhere"):
        Description.load("nowhere.cp")
    with pytest.raises(RequestError, match="did you mean `enter`"):
        door.solve("entr")
    for options in [
        {"models": -1},
        {"max_length": -1},
        {"min_length": 0.5},
        {"time_limit": float("nan")},
        {"threads": 0},
        {"plan": "best"},
    ]:
        with pytest.raises(ValueError, match=next(iter(options))):
            door.solve("enter", **options)
    with pytest.raises(TypeError, match="limit"):
        door.solve("enter", limit=1)


def test_deep_nesting_is_refused():
    for kind, start in [(Description, "caused "), (Program, "p"), (Scasp, "p")]:
        with pytest.raises(Exception, match="nest|deep"):
            kind.from_text(start + "(f" * 20_000 + ")" * 20_000 + ".")


def test_a_warning_names_the_input_and_the_caller():
    with pytest.warns(InputWarning) as caught:
        list(Program.from_text("a.\nb :- c.").solve())
    [warning] = caught
    assert (warning.message.line, warning.message.column, warning.filename) == (2, 1, __file__)


@pytest.mark.parametrize(
    ("text", "limit", "stop"),
    [
        (PIGEONS, {"time_limit": 0.2}, "time-limit"),
        ("p(0). p(X+1) :- p(X).", {"memory_limit": 1}, "memory-limit"),
    ],
)
def test_a_limit_ends_the_iteration(text, limit, stop):
    answers = Program.from_text(text).solve(**limit)
    assert list(answers) == []
    assert (answers.outcome.verdict, answers.outcome.stopped) == ("UNKNOWN", stop)


@pytest.mark.parametrize(
    "work",
    [
        f"list(cplus2asp.Program.from_text({PIGEONS!r}).solve(threads=2))",
        "list(cplus2asp.Program.from_text('p(0). p(X+1) :- p(X).').solve())",
        "cplus2asp.Program.from_text('#script (lua) while true do end #end.').solve(time_limit=999)",
        "list(cplus2asp.Program.from_text('p(@f()).', functions={'f': forever}).solve())",
        "list(cplus2asp.Scasp.from_text('p(X) :- Y is X+1, p(Y).').solve('p(0)'))",
        # Nothing is ever written to this pipe, so loading cannot end by itself.
        "os.mkfifo(pipe := tempfile.mkdtemp() + '/pipe'); cplus2asp.Description.load(pipe)",
    ],
)
def test_ctrl_c_ends_work_that_would_never_end(work):
    # The timer is a Python thread, so it can only fire if the work has released the GIL.
    # A shell's background job inherits an ignored SIGINT, so the usual handler is set by hand.
    code = f"""import os, signal, tempfile, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
def forever():
    while True: pass
threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    {work}
except KeyboardInterrupt:
    print(*cplus2asp.Program.from_text('alive.').solve())"""
    assert run_python(code) == "alive\n"


def test_the_lack_of_memory_is_an_exception():
    code = """import resource
resource.setrlimit(resource.RLIMIT_AS, (500 << 20, 500 << 20))
try:
    cplus2asp.Program.from_text('p(@f()).', functions={'f': lambda: 1}).solve()
    answers = cplus2asp.Program.from_text('p(1..2000000000).').solve()
    print(list(answers), answers.outcome.stopped)
except (MemoryError, cplus2asp.LimitError):
    print('refused')"""
    assert run_python(code) in ("refused\n", "[] memory-limit\n")


def test_threads_share_a_description_and_a_search(door):
    with ThreadPoolExecutor(4) as pool:
        assert (
            list(pool.map(lambda _: len(list(door.solve("enter", models=0))), range(8))) == [12] * 8
        )
        shared = door.solve("enter", models=0)
        parts = list(pool.map(lambda _: list(shared), range(4)))
    assert sum(map(len, parts)) == len(set().union(*parts)) == 12
    assert threading.active_count() == 1


def test_a_child_of_fork_can_solve():
    code = """import os, warnings
warnings.simplefilter('ignore', DeprecationWarning)
answers = cplus2asp.Program.from_text('{a;b}.').solve(models=0)
next(answers)
if os.fork() == 0:
    print(len(list(answers)))
else:
    os.wait()"""
    assert run_python(code) == "3\n"


def test_memory_does_not_grow():
    # A debug build keeps the names that it has freed, so all descriptions here have the same ones.
    code = f"""import resource
def peak(runs):
    for _ in range(runs):
        next(cplus2asp.Description.from_text({DOOR + "%" + "-" * 100_000!r}).solve('enter')).states
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
first = peak(20)
print(peak(100) - first)"""
    # Keeping just the text of each description would take 10,000 KiB.
    assert int(run_python(code)) < 3_000


@pytest.mark.parametrize("launch", [[COMMAND], [sys.executable, "-m", "cplus2asp"]])
def test_the_command(launch):
    def run(*words, text=""):
        how = {"capture_output": True, "text": True, "input": text, "env": {"PATH": ""}}
        return subprocess.run([*launch, *words], check=False, **how)

    assert "\nSATISFIABLE\n" in run("bw-test", "query=simple").stdout
    assert "\nSATISFIABLE\n" in run("car.aspmt").stdout
    assert "Models       : 4\n" in run("-l", "asp", "0", text="{a;b}.").stdout
    assert [run(word).returncode for word in ("nowhere.cp", "--nonsense", "--help")] == [1, 2, 0]


def test_the_command_reports_what_is_known_at_ctrl_c(tmp_path):
    (tmp_path / "hard.lp").write_text(PIGEONS)
    with subprocess.Popen(
        [COMMAND, tmp_path / "hard.lp"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        next(line for line in process.stdout if line.startswith(b"Solving"))
        process.send_signal(2)
        output, errors = process.communicate()
    assert process.returncode == 130 and b"UNKNOWN" in output and b"Traceback" not in errors
