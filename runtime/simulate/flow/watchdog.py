"""A program that ends Flow, and removes its folder, if wagopt is killed before it can.

Its standard input is a pipe that nobody writes to, so a read returns when wagopt is gone.
"""

import os
import shutil
import signal
import sys
from contextlib import suppress

if __name__ == "__main__":
    group, folder = sys.argv[1:]
    sys.stdin.read()
    with suppress(ProcessLookupError):
        os.killpg(int(group), signal.SIGKILL)
    shutil.rmtree(folder, ignore_errors=True)
