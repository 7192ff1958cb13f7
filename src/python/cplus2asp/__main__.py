"""The command `cplus2asp`, which also runs as `python -m cplus2asp`."""

import os
import sys

from . import _native
from ._z3 import installed_z3


def main() -> None:
    """Runs the command line of this process, and ends the process."""
    if z3 := installed_z3():
        os.environ["PATH"] = os.pathsep.join([os.path.dirname(z3), *os.get_exec_path()])
    sys.exit(_native.command(["cplus2asp", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
