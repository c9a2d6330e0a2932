"""Starting a simulation on day 0, from the state in which the deck's history ended."""

from dataclasses import dataclass

import numpy as np

from wagopt.compiler.deck.vocabulary import EDITS, STATE_ARRAYS
from wagopt.compiler.plan.deck import Case, Passage
from wagopt.runtime.simulate.flow.summary import Summary
from wagopt.runtime.simulate.flow.syntax import flag, record
from wagopt.runtime.simulate.protocol import Production

RESTART_FILE = "HISTORY.UNRST"
# Flow's options to keep every digit, and to take its wells from the deck as a whole run does.
WRITING = ("--ecl-output-double-precision=true",)
READING = ("--sched-restart=true",)
_INITIAL_STATE = STATE_ARRAYS | EDITS | {"EQUIL", "RSVD", "RVVD", "PBVD", "PDVD"}
_EXACT = 2e-4  # of the liquid or of the gas; a solver's own tolerance moves totals by a tenth of it


@dataclass(frozen=True, eq=False)
class Restart:
    """What a whole run left."""

    file: bytes
    summary: Summary


def writing_restart(deck: list[Passage], case: Case) -> list[Passage]:
    """The same deck, which also writes its state on day 0."""
    steps = [at for at, passage in enumerate(deck) if passage.keyword == "TSTEP"]
    last = steps[_reports(case) - 1]
    switched = record("RPTRST", "BASIC=2"), deck[last], record("RPTRST", "BASIC=0")
    return [*deck[:last], *switched, *deck[last + 1 :]]


def reading_restart(deck: list[Passage], case: Case) -> list[Passage]:
    """The same deck, which skips to day 0."""
    names = [passage.keyword for passage in deck]
    solution, summary, schedule = map(names.index, ("SOLUTION", "SUMMARY", "SCHEDULE"))
    return [
        deck[0],
        flag("UNIFIN"),
        *deck[1:solution],
        *(passage for passage in deck[solution:summary] if passage.keyword not in _INITIAL_STATE),
        record("RESTART", f"{RESTART_FILE.partition('.')[0]} {_reports(case)}"),
        *deck[summary : schedule + 1],
        flag("SKIPREST"),
        *deck[schedule + 1 :],
    ]


def inexactness(whole: Production, restarted: Production) -> str | None:
    """How two simulations of one schedule differ, if they do."""
    expected, found = whole.volumes.sum(axis=0), restarted.volumes.sum(axis=0)
    oil, water, gas, water_injected, gas_injected = expected
    liquid = oil + water
    scales = [oil, liquid, gas, max(water_injected, liquid), max(gas_injected, gas)]
    error = (np.abs(found - expected) / np.maximum(scales, 1.0)).max()
    return f"it changes a total by {error:.2%}" if error > _EXACT else None


def _reports(case: Case) -> int:
    return sum(passage.keyword == "TSTEP" for passage in case.history)
