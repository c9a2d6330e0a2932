"""Gathers errors and warnings, so that one pass reports all that it can."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import ParamSpec, TypeVar

from wagopt.dsl import limits
from wagopt.dsl.diagnostics import Diagnostic, Place, StudyError

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class Problems:
    """What has been found so far. It gives up, by raising, once there is too much to read."""

    def __init__(self) -> None:
        self.errors: dict[Diagnostic, None] = {}  # as a set that keeps its order
        self.warnings: dict[Diagnostic, None] = {}
        self.notes: dict[Diagnostic, None] = {}

    def error(self, place: Place, message: str, help: str | None = None) -> None:
        self._add(Diagnostic(place, message, help))

    def warn(self, place: Place, message: str, help: str | None = None) -> None:
        self.warnings[Diagnostic(place, message, help, "warning")] = None

    def note(self, place: Place, message: str, help: str | None = None) -> None:
        self.notes[Diagnostic(place, message, help, "note")] = None

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Notes a StudyError from the block, and carries on after it."""
        try:
            yield
        except StudyError as error:
            for diagnostic in error.diagnostics:
                self._add(diagnostic)

    def attempt(
        self,
        step: Callable[_Arguments, _Result],
        *args: _Arguments.args,
        **kwargs: _Arguments.kwargs,
    ) -> _Result | None:
        """The step's result, or None if it raised a StudyError."""
        with self.collecting():
            return step(*args, **kwargs)
        return None

    def failure(self) -> StudyError:
        return StudyError(self.errors)

    def raise_errors(self) -> None:
        if self.errors:
            raise self.failure()

    def _add(self, diagnostic: Diagnostic) -> None:
        if len(self.errors) >= limits.ERRORS:
            raise self.failure()
        self.errors[diagnostic] = None
