"""The Plan: everything a run needs, as frozen data.

One unit system holds throughout: m, day, bar, cP, mD, kg/m3, surface m3 and dollars.
Indices start at 0, and arrays over the grid have the shape (nz, ny, nx).
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from wagopt.compiler.plan.composition import CompositionalFluid
from wagopt.compiler.plan.controls import ControlSpace
from wagopt.compiler.plan.deck import Deck
from wagopt.compiler.plan.economics import Economics
from wagopt.compiler.plan.execution import Execution
from wagopt.compiler.plan.facilities import Facilities
from wagopt.compiler.plan.files import StudyFiles
from wagopt.compiler.plan.fluid import Foam, Miscibility
from wagopt.compiler.plan.reservoir import Realization
from wagopt.compiler.plan.stages import Probabilities, Stage
from wagopt.compiler.plan.wells import Well
from wagopt.dsl.diagnostics import Diagnostic
from wagopt.dsl.units import System


@dataclass(frozen=True, eq=False)
class Plan:
    """A compiled study."""

    name: str
    title: str
    units: System  # the user's, for output
    hash: str  # of everything that decides the result, data files included
    sources: dict[Path, str]  # every file read, with its SHA-256
    files: StudyFiles
    settings: dict[str, str]  # defaults included, by `block.setting`, in the language's syntax
    realizations: tuple[Realization, ...]
    held_out: int  # the last so many realizations take no part in the optimization
    wells: tuple[Well, ...]
    controls: ControlSpace
    economics: Economics  # of the first scenario, if prices have several
    stages: tuple[Stage, ...]
    execution: Execution
    foam: Foam | None = None  # set when the injected water carries surfactant
    miscibility: Miscibility | None = None
    composition: CompositionalFluid | None = None  # the first realization's, on either simulator
    deck: Deck | None = None
    on_deck: bool = False  # its reservoir is a deck's, on either simulator
    deck_refusal: Diagnostic | None = None  # why this simulator cannot run the deck's own schedule
    warnings: tuple[Diagnostic, ...] = ()
    notes: tuple[Diagnostic, ...] = ()  # of what it overrides in a deck, as it says it does
    problem_hash: str = ""  # like `hash`, without the stages
    stage_hashes: tuple[str, ...] = ()  # of the problem and the stages up to and with each
    start: date | None = None  # of day 0
    facilities: Facilities | None = None  # None without any limit

    def economics_of(self, realization: int) -> Economics:
        return self.realizations[realization].economics or self.economics

    def probabilities(self, members: Iterable[int] | None = None) -> Probabilities:
        """Among some realizations; by default, among those that are optimized on."""
        if members is None:
            members = range(len(self.realizations) - self.held_out)
        weights = [self.realizations[index].weight for index in members]
        return tuple(w / sum(weights) for w in weights) if len(set(weights)) > 1 else None
