"""Waiting for another process."""

import time


def eventually(condition, patience=120):
    """Its value, once that is true."""
    deadline = time.monotonic() + patience
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return found
