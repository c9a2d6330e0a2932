"""The two ways in which the runtime gives up. Bad studies raise `StudyError` instead."""


class UsageError(Exception):
    """The request cannot be met as it stands, and nothing was done. Exit status 2."""


class RunError(Exception):
    """The work began and failed. Exit status 1."""


def cause_of(error: OSError) -> str:
    return f"{error.filename}: {error.strerror}" if error.filename else str(error)


def note_way_on(error: BaseException, command: str) -> None:
    """For what stopped a run or a sweep."""
    error.add_note(f"Every finished iteration is kept. To go on: {command}")
