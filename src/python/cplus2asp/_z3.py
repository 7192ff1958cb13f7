"""Finds the Z3 that the extra `[reals]` installs, even if its folder is not on PATH."""

import os
import sys
from functools import lru_cache
from importlib.machinery import PathFinder


def installed_z3() -> str | None:
    """Returns the program of the package `z3-solver`, or None if there is none."""
    # The package is located but not imported, which would load its whole library.
    spec = PathFinder.find_spec("z3")
    return _beside(os.path.dirname(spec.origin)) if spec and spec.origin else None


@lru_cache
def _beside(package: str) -> str | None:
    name = "z3.exe" if sys.platform == "win32" else "z3"
    # pip puts programs beside the packages with `--target`, and else above `lib/python3.x`.
    for up in ([".."], [".."] * 3, [".."] * 4):
        path = os.path.normpath(os.path.join(package, *up, "bin", name))
        if os.path.isfile(path):
            return path
    return None
