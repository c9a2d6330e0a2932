"""Decks, grids, fluids and dated prices: saved in other ways, too large, or with one slip."""

import io
import random
import re
from pathlib import Path

import numpy as np
import pytest
from decks import FOLLOWING
from field_deck import corners, field_deck
from mutation import mutated
from random_decks import FIRST_FIELD, random_deck

import wagopt.compiler.fluids
from wagopt.compiler import compile_study, limits
from wagopt.dsl import read_study
from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.limits import DATA_BYTES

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
    name = "F.EGRID" if "F.EGRID" in study else "F.INC"
    (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    (folder / "study.wag").write_text(study)
    try:
        return compile_study(read_study(folder / "study.wag"), optimizing=False)
    except StudyError as error:
        for place in (diagnostic.place for diagnostic in error.diagnostics):
            assert place.line <= Path(place.file).read_bytes().count(b"\n") + 1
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


ON_EGRID = ON_GRID.replace('cell = file("F.INC"', 'cell = file("F.EGRID"').replace(
    'files("F.INC")', "50 mD"
)


def test_a_mutated_binary_grid_gives_a_sound_plan_or_a_diagnostic(tmp_path):
    resfo = pytest.importorskip("resfo")
    coord, zcorn = (np.float32(part.split()[1:]) for part in corners(2, 10).split("/")[:2])
    arrays = {"GRIDUNIT": np.array([b"METRES  "]), "GRIDHEAD": np.int32([1, 8, 3, 5])}
    arrays |= {"COORD   ": coord, "ZCORN   ": zcorn, "ACTNUM  ": np.ones(120, np.int32)}
    resfo.write(file := io.BytesIO(), list(arrays.items()))
    sound, chance, refused = file.getvalue(), random.Random(0), 0
    assert plan_of(tmp_path, ON_EGRID, sound)
    headers = [sound.index(name.encode()) for name in arrays]
    for _ in range(120):
        at = chance.choice(headers) + chance.choice([-4, 0, 8, 12, 12, 24, 28])
        at = chance.choice([at, at, 4 * chance.randrange(len(sound) // 4)])
        word = chance.choice([b"INTE", b"REAL", b"CHAR", b"C004", b"C000", bytes(4), b"\xff" * 4])
        word = chance.choice([word, word, chance.randbytes(4), b""])
        if plan := plan_of(tmp_path, ON_EGRID, sound[:at] + word + sound[at + 4 :]):
            assert_finite(plan)
        refused += plan is None
    assert 0 < refused < 120


ON_PRICES = TINY + 'schedule { start = 2030-01-01 }\neconomics { oil_price = file("F.INC") }\n'
PRICES = "date,oil_price ($/STB)\n2030-01-01,80.5\n2030-07-15,72.25\n2031-02-01,65\n"
FILES = {
    "grid": (ON_GRID, GRID),
    "fluid": subject("equation of state", 0),
    "prices": (ON_PRICES, PRICES),
}


def ways_to_save(kind, text):
    yield text.replace("\n", "\r\n").encode("utf-8-sig")
    yield text.replace("\n", "\r").lower().encode("utf-16")
    yield text.replace(" ", "\N{NO-BREAK SPACE}").rstrip().encode("cp1252")
    if kind == "prices":
        german = text.replace(",", ";").replace(".", ",")
        yield re.sub(r"(\d{4})-(\d\d)-(\d\d)", r"\3.\2.\1", german)
        yield "Prices,\n\n" + re.sub(r"(\d{4})-0?(\d+)-0?(\d+)", r"\2/\3/\1 0:00", text) + ",\n"
    else:
        yield "NOECHO\n" + text.replace(" ", "\t").replace("/\n", "/ checked -- 1/2\n\n") + "ECHO"


@pytest.mark.parametrize("kind", FILES)
def test_a_file_reads_alike_however_it_was_saved(tmp_path, kind):
    def figures(saved):
        plan = plan_of(tmp_path, FILES[kind][0], saved)
        rock = plan.realizations[0].reservoir
        arrays = rock.transmissibility, rock.pore_volume, rock.initial.pressure, plan.economics.cash
        return np.concatenate([np.ravel(array) for array in (*arrays, plan.economics.days)])

    clean = figures(FILES[kind][1])
    for saved in ways_to_save(kind, FILES[kind][1]):
        np.testing.assert_array_equal(figures(saved), clean)


@pytest.mark.parametrize(
    ("study", "name", "content", "message"),
    [
        (ON_GRID, "F.INC", DATA_BYTES + 1, "the limit is 1,000,000,000"),
        (ON_EGRID, "F.EGRID", DATA_BYTES + 1, "at most 1,000,000,000 bytes"),
        (ON_FLUID, "F.INC", DATA_BYTES + 1, "the limit is 1,000,000,000"),
        (ON_PRICES, "F.INC", limits.CSV_BYTES + 1, "the limit is 100,000,000"),
        (ON_GRID, "F.INC", "ZCORN\n 9999999999*1 /", "more than the 960 values"),
        (ON_FLUID, "F.INC", "BIC\n 9999999999*0 /", "more than the 10,000 values"),
        (ON_FLUID, "F.INC", FILES["fluid"][1].replace("C15 C20", "36*C"), "from 2 to 40 names"),
    ],
    ids=["grid", "binary grid", "fluid", "prices", "corners", "coefficients", "components"],
)
def test_a_file_past_a_limit_is_refused(tmp_path, study, name, content, message):
    with (tmp_path / name).open("w") as file:
        file.write(content) if isinstance(content, str) else file.truncate(content)
    (tmp_path / "study.wag").write_text(study)
    with pytest.raises(StudyError, match=message):
        compile_study(read_study(tmp_path / "study.wag"))
