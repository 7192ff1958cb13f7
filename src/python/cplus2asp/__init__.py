"""Plans, predictions and explanations for action languages, PDDL, ASP and s(CASP).

Load a `Description`, a `Program` or a `Scasp`, and iterate over what `solve` finds:

>>> hanoi = Description.load("hanoi-test", macros={"disks": 3})
>>> [plan.length for plan in hanoi.solve("move")]
[7]
"""

from ._description import Description, Query, Session
from ._errors import Error, InputError, InputWarning, LimitError, Message, RequestError
from ._native import VERSION as _VERSION
from ._options import Options
from ._programs import Answer, AnswerSet, Program, Scasp
from ._results import (
    Explanation,
    Graph,
    History,
    Obstacle,
    Outcome,
    Position,
    Reason,
    Results,
    Solutions,
    Validation,
    Value,
)
from ._term import Term

__version__: str = _VERSION

__all__ = [
    "Answer",
    "AnswerSet",
    "Description",
    "Error",
    "Explanation",
    "Graph",
    "History",
    "InputError",
    "InputWarning",
    "LimitError",
    "Message",
    "Obstacle",
    "Options",
    "Outcome",
    "Position",
    "Program",
    "Query",
    "Reason",
    "RequestError",
    "Results",
    "Scasp",
    "Session",
    "Solutions",
    "Term",
    "Validation",
    "Value",
]

# A traceback then names an exception as its users do.
for _public in (Error, InputError, InputWarning, LimitError, RequestError):
    _public.__module__ = __name__
