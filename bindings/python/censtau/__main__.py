"""The censtau command, which the package carries."""

import os
import signal
import sys

from ._abi import FOLDER


def main() -> None:
    # Python ignores it, and the command would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(FOLDER / "bin/censtau", ["censtau", *sys.argv[1:]])


if __name__ == "__main__":
    main()
