"""The object through which the extension module reaches Python while a call waits."""

import inspect
import warnings
from collections.abc import Callable, Mapping
from typing import Any

from ._errors import Error, InputError, InputWarning, LimitError, Message, RequestError

Functions = Mapping[str, Callable[..., object]]

_KINDS: dict[str, type[Error]] = {"input": InputError, "request": RequestError, "limit": LimitError}


class Caller:
    """Calls the user's functions, gives warnings, and makes exceptions."""

    def __init__(self, functions: Functions) -> None:
        self._functions = functions
        # The latest exception of a function, with the text that the library got for it.
        self._failure: tuple[str, Exception] | None = None

    def call(self, name: str, arguments: tuple[object, ...]) -> object:
        result = self._functions[name](*arguments)
        is_stream = isinstance(result, range) or inspect.isgenerator(result)
        return list(result) if is_stream else result  # type: ignore[call-overload]

    def remember(self, failure: Exception) -> str:
        text = " ".join(f"{type(failure).__name__}: {failure}".split())[:500]
        self._failure = (text, failure)
        return text

    def log(self, line: str) -> None:
        import logging  # Few runs need it, and the command starts sooner without it.

        logging.getLogger("cplus2asp").info("%s", line)

    def warn(self, message: dict[str, Any]) -> None:
        # The warning names the user's own line, which is the first outside this package.
        frame, level = inspect.currentframe(), 1
        while frame and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(InputWarning([Message(**message)]), stacklevel=level)

    def error(self, kind: str, messages: list[dict[str, Any]]) -> Error:
        error = _KINDS[kind]([Message(**message) for message in messages])
        if self._failure and error.message.endswith(self._failure[0]):
            error.__cause__ = self._failure[1]
        return error
