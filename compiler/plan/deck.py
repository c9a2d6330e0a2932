"""A user's own deck, as Flow needs it.

It is held as text, includes and all, so that a worker needs none of the user's files and an edit
during a run changes nothing. Realizations share the strings that they have in common.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from wagopt.compiler.plan.composition import CompositionalFluid

Cell = tuple[int, int, int]
CONNECTION_STATUS = "WELOPEN of connections"  # in place of a passage's keyword


class Passage(NamedTuple):
    """A keyword with its data."""

    keyword: str
    text: str
    source: tuple[str, int] | None = None  # the user's file, and the keyword's line in it


@dataclass(frozen=True)
class Bore:
    """A well as a deck knows it. A WAG injector may be two: one for water, then one for gas."""

    name: str
    cells: tuple[Cell, ...]  # of the connections that it has at some time
    first_day: float = 0.0  # when it is completed


@dataclass(frozen=True)
class KeptLimits:
    """What holds for a well beside the study's target, as items of a record."""

    limits: dict[str, str]  # by their names in WELTARG
    lift: tuple[str, str] = ("1*", "1*")  # its VFP table and its artificial lift
    fluid: str = ""  # for which an injector's limits, other than BHP, are meant
    test: str = "1 P"  # of WTEST: Flow tries a well that lost its drawdown again only if asked to


class Additive(NamedTuple):
    """Flow takes one only for a well that is an injector at that point."""

    passage: int  # its place among the day's
    well: str
    fluid: str  # that the deck has it inject
    needs_fluid: bool  # as a solvent needs gas


@dataclass(frozen=True)
class ReportStep:
    """What a deck does on one day from day 0 on. The sets hold names of wells."""

    day: float
    passages: tuple[Passage, ...] = ()
    kept: dict[str, KeptLimits] = field(default_factory=dict)  # of the wells where they change
    opened: frozenset[str] = frozenset()  # also if Flow had closed them
    # The limits that the deck sets again, so that they stand above what an action has set.
    retargeted: dict[str, frozenset[str]] = field(default_factory=dict)
    additives: tuple[Additive, ...] = ()
    recompleted: frozenset[str] = frozenset()  # their connection factors are set anew
    rescaled: frozenset[str] = frozenset()  # by WELPI, from the factors as the step begins


@dataclass(frozen=True, eq=False)
class Case:
    """One realization's deck."""

    model: tuple[Passage, ...]  # from RUNSPEC to the end of SOLUTION
    summary: tuple[Passage, ...]  # the deck's own vectors
    history: tuple[Passage, ...]  # the SCHEDULE section before day 0, with its time steps
    steps: tuple[ReportStep, ...]  # without the records that the study's controls replace
    own_steps: tuple[ReportStep, ...]  # with them
    bores: tuple[tuple[Bore, ...], ...]  # per well of the Plan
    shape: tuple[int, int, int]  # nz, ny, nx
    history_days: float = 0.0  # from the deck's START to day 0
    next_day: float = 0.0  # its first report day from the end of the lifetime on, or its last
    closes_wells: bool = False  # whether it may, for reasons that only Flow knows
    retargeted_by_actions: frozenset[str] = frozenset()  # wells
    attachments: dict[str, bytes] = field(default_factory=dict)  # binary files, by name
    composition: CompositionalFluid | None = None  # that `model` describes


@dataclass(frozen=True, eq=False)
class Deck:
    """The deck of each realization."""

    cases: tuple[Case, ...]
