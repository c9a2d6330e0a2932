"""The two ways in which the runtime gives up. Bad studies raise `StudyError` instead."""


class UsageError(Exception):
    """The request cannot be met as it stands, and nothing was done. Exit status 2."""


class RunError(Exception):
    """The work began and failed. Exit status 1."""
