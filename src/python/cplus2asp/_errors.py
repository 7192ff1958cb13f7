"""Exceptions and warnings, each with its place in the input."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Message:
    """One error or warning. `str` gives it with the line at fault.

    Attributes:
        text: The cause, on one line.
        help: What could be changed, if anything is known.
        file, line, column: The place, counted from 1, or None if no file has one.
    """

    text: str
    help: str | None
    is_error: bool
    rendered: str
    file: str | None
    line: int | None
    column: int | None

    def __str__(self) -> str:
        return self.rendered


class _Placed(Exception):
    """What exceptions and warnings share."""

    def __init__(self, messages: Sequence[Message]) -> None:
        super().__init__(messages)
        first = messages[0]
        self.messages: list[Message] = list(messages)
        self.message: str = first.text
        self.help: str | None = first.help
        self.file: str | None = first.file
        self.line: int | None = first.line
        self.column: int | None = first.column
        self.rendered: str = "\n".join(map(str, messages))

    def __str__(self) -> str:
        return self.rendered


class Error(_Placed):
    """The input could not be loaded or solved. `str` gives each message with its line.

    Attributes:
        messages: One or more errors, and then any warnings.
        message, help, file, line, column: The cause, the advice and the place of the first.
        rendered: All messages as the command line prints them.
    """


class InputError(Error):
    """A file or a text has a mistake, or cannot be read."""


class RequestError(Error, ValueError):
    """The call does not suit the input. For example, it names a query that does not exist."""


class LimitError(Error):
    """A limit of size or time was reached before there was anything to report."""


class InputWarning(_Placed, UserWarning):
    """The input is doubtful. The warning has the attributes of an `Error`."""
