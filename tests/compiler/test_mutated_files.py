"""A deck, a grid or a fluid with one slip gives a sound plan or a diagnostic, never a traceback."""

import random
from pathlib import Path

import numpy as np
import pytest
from decks import FOLLOWING
from field_deck import corners, field_deck
from mutation import mutated
from random_decks import FIRST_FIELD, random_deck

import wagopt.compiler.fluids
from wagopt.compiler import compile_study
from wagopt.dsl import read_study
from wagopt.dsl.diagnostics import StudyError

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
TESTS = Path(__file__).parents[1]
FLUIDS = Path(wagopt.compiler.fluids.__file__).parent
ON_DECK = FOLLOWING.format(deck="F.INC")
TINY = f'include "{(TESTS / "tiny.wag").as_posix()}"\n'
ON_FLUID = TINY + 'reservoir { fluid = file("F.INC", units = field) }\n'
ON_GRID = TINY + (
    'reservoir { grid = 8 x 3 x 5; cell = file("F.INC", units = metric) }\n'
    'ensemble { realizations = 1; permeability = files("F.INC") }\n'
    "wells { producer P1 at (8, 3); producer P2 at (1, 3) }\nicvs { zones = [1..2, 3..5] }\n"
)
GRID = corners(dip=2, throw=10) + (
    "ACTNUM\n 3*1 0 116*1 /\nPERMX\n 120*50 /\nCOPY\n PERMX PERMY /\n/\n"
    "MULTIPLY\n PERMY 2 1 8 1 3 2 4 /\n/\n"
)


def subject(kind, seed):
    """A study, and the file that it reads."""
    if kind == "random decks":
        deck = random_deck(seed % 20 + FIRST_FIELD * (seed % 3 > 0))
        return ON_DECK + deck.controls * (seed % 2), deck.text
    return {
        "faulted deck": lambda: (ON_DECK, field_deck(cells=corners(dip=2, throw=10))),
        "compositional deck": lambda: (
            ON_DECK,
            (TESTS / "cases/compositional/DIPPING.DATA").read_text(),
        ),
        "black oil": lambda: (ON_FLUID, (FLUIDS / "CO2_OIL.INC").read_text()),
        "equation of state": lambda: (ON_FLUID, (FLUIDS / "CO2_OIL_EOS.INC").read_text()),
        "grid": lambda: (ON_GRID, GRID),
    }[kind]()


def plan_of(folder, study, text):
    """None if it is refused, at a place that exists."""
    (folder / "F.INC").write_text(text)
    (folder / "study.wag").write_text(study)
    try:
        return compile_study(read_study(folder / "study.wag"), optimizing=False)
    except StudyError as error:
        for place in (diagnostic.place for diagnostic in error.diagnostics):
            assert place.line <= Path(place.file).read_text().count("\n") + 1
        return None


def assert_finite(plan):
    rock = plan.realizations[0].reservoir
    active = rock.grid.active
    arrays = [rock.transmissibility, rock.pore_volume, rock.initial.pressure[active]]
    assert all(np.isfinite(array).all() for array in (*arrays, *rock.well_index))


KINDS = {
    "random decks": 150,
    "faulted deck": 80,
    "compositional deck": 40,
    "black oil": 80,
    "equation of state": 40,
    "grid": 80,
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_mutated_file_gives_a_sound_plan_or_a_diagnostic(tmp_path, kind):
    assert plan_of(tmp_path, *subject(kind, 0))
    refused = 0
    for seed in range(KINDS[kind]):
        study, text = subject(kind, seed)
        if plan := plan_of(tmp_path, study, mutated(text, random.Random(f"{kind} {seed}"))):
            assert_finite(plan)
        refused += plan is None
    assert 0 < refused < KINDS[kind]
