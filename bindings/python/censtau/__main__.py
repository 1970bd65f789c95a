"""The censtau command, which the package carries."""

import os
import signal
import subprocess
import sys

from ._abi import FOLDER


def main() -> None:
    if sys.platform == "win32":
        # On Windows, exec returns to the shell at once and loses the exit status.
        sys.exit(subprocess.call([FOLDER / "bin/censtau.exe", *sys.argv[1:]]))
    # Python ignores SIGPIPE, and the command would inherit that setting.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(FOLDER / "bin/censtau", ["censtau", *sys.argv[1:]])


if __name__ == "__main__":
    main()
