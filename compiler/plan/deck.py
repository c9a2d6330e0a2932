"""A user's own deck, as Flow needs it.

It is held as text, includes and all, so that a worker needs none of the user's files and an edit
during a run changes nothing. Realizations share the strings that they have in common.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

Cell = tuple[int, int, int]


class Passage(NamedTuple):
    """A keyword with its data, or a whole SUMMARY section or action."""

    keyword: str
    text: str


@dataclass(frozen=True)
class Bore:
    """A well as a deck knows it. A WAG injector may be two: one for water, then one for gas."""

    name: str
    cells: tuple[Cell, ...]  # of its open connections
    first_day: float = 0.0  # when it is completed


@dataclass(frozen=True, eq=False)
class Case:
    """One realization's deck, less the controls and time steps that the study replaces."""

    model: tuple[Passage, ...]  # from RUNSPEC to the end of SUMMARY
    history: tuple[Passage, ...]  # the SCHEDULE section up to day 0, with its time steps
    bores: tuple[tuple[Bore, ...], ...]  # per well of the Plan
    shape: tuple[int, int, int]  # nz, ny, nx
    history_days: float = 0.0  # from the deck's START to day 0
    changes: dict[float, tuple[Passage, ...]] = field(default_factory=dict)  # by day, after day 0
    attachments: dict[str, bytes] = field(default_factory=dict)  # binary files, by name


@dataclass(frozen=True, eq=False)
class Deck:
    """The deck of each realization."""

    cases: tuple[Case, ...]
