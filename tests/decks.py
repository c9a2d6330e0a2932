"""A small deck with its study, and Flow run by hand as the independent answer."""

import os
import subprocess
from pathlib import Path
from threading import Event

import numpy as np
import pytest

from wagopt.compiler import compile_study
from wagopt.compiler.deck.header import read_header
from wagopt.compiler.deck.includes import DeckFiles
from wagopt.compiler.deck.model.reservoir import read_reservoir
from wagopt.compiler.files.data_files import DataFiles
from wagopt.dsl import read_study
from wagopt.dsl.diagnostics import Place, StudyError
from wagopt.runtime.simulate.choice import choose_simulator
from wagopt.runtime.simulate.protocol import Job

DECK = (Path(__file__).parent / "SMALL.DATA").read_text()
# It does with the wells what the deck does.
STUDY = """
study small "A small deck"
reservoir { deck = "SMALL.DATA" }
schedule { lifetime = 720 days; step = 180 days; injection = water }
controls {
  fix bhp of producers at 3500 psi
  vary water_rate of injectors in 0..6000 STB/day from 3000 STB/day
}
economics { oil_price = 80 $/STB; water_injection = 5 $/STB; gas_injection = 1 $/Mscf }
objective { maximize mean(npv) }
"""
FOLLOWING = 'study follow\nreservoir {{ deck = "{deck}" }}\neconomics {{ oil_price = 80 $/STB }}\n'
ON_FLOW = "execution { simulator = flow; time_step = 30 days }\n"
STB, MSCF, PSI, FOOT = 0.158987294928, 28.316846592, 0.0689475729317, 0.3048
FIELD_SIZES = np.array([STB, STB, MSCF, STB, MSCF])


def edited(*changes, deck=DECK):
    """The deck with each (old, new) replaced."""
    for old, new in changes:
        assert deck.count(old) == 1, old
        deck = deck.replace(old, new)
    return deck


def before(keyword, text):
    return f"\n{keyword}\n", f"\n{text}\n{keyword}\n"


def write_study(folder, deck=DECK, more=""):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "SMALL.DATA").write_bytes(deck if isinstance(deck, bytes) else deck.encode())
    (folder / "small.wag").write_text(STUDY + more, encoding="utf-8")
    return folder / "small.wag"


def compiled(folder, deck=DECK, more=""):
    return compile_study(read_study(write_study(folder, deck, more)), optimizing=False)


def reservoir_of(path):
    """Of a deck that need have no wells."""
    deck = DeckFiles(path, Place(path), DataFiles()).assemble(None)
    return read_reservoir(deck, read_header(deck))[0]


def refusals(folder, deck=DECK, more=""):
    with pytest.raises(StudyError) as raised:
        compiled(folder, deck, more)
    return raised.value.diagnostics


def marked(diagnostic):
    """The text that a diagnostic points at."""
    place = diagnostic.place
    line = place.file.read_text(encoding="utf-8").splitlines()[place.line - 1]
    return line[place.column - 1 :][: place.length]


def simulated(plan, schedule=None, realization=0, detail=False):
    schedule = schedule or plan.controls.schedule(plan.controls.start)
    return choose_simulator(plan).simulate(Job(realization, schedule, detail), Event())


def field_totals(production):
    return production.volumes.sum(axis=0) / FIELD_SIZES


def deck_totals(plan, production):
    return field_totals(production) if plan.units == "field" else production.volumes.sum(axis=0)


def run_by_hand(path, text=None, flags=(), timeout=None):
    """Flow's field vectors, and each other vector as `NAME:WELL:CELL`."""
    if text is not None:
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)
    alone = {"OMP_NUM_THREADS": "1", "OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_btl": "self"}
    done = subprocess.run(
        ["flow", path.name, "--threads-per-process=1", *flags],
        cwd=path.parent,
        env=os.environ | alone | {"OMPI_MCA_pml": "ob1", "TMPDIR": str(path.parent)},
        capture_output=True,
        text=True,
        timeout=timeout,
    )
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    header = output(path, "SMSPEC")
    rows = np.array(
        [row for name, row in all_output(path, "UNSMRY") if name == "PARAMS"], dtype=float
    )
    vectors = {}
    for column, (name, well, cell) in enumerate(
        zip(header["KEYWORDS"], header["WGNAMES"], header["NUMS"], strict=True)
    ):
        name, well = name.decode().strip(), well.decode().strip()
        key = {"W": f"{name}:{well}", "C": f"{name}:{well}:{cell}", "B": f"{name}:{cell}"}.get(
            name[0], name
        )
        vectors[key] = rows[:, column]
    return vectors


def totals_of(vectors, since=0):
    names = ("FOPT", "FWPT", "FGPT", "FWIT", "FGIT")
    days = [0, *vectors["TIME"]]
    return np.array([vectors[n][-1] - np.interp(since, days, [0, *vectors[n]]) for n in names])


def output(path, suffix):
    """The first array of each name in one of Flow's files."""
    return dict(reversed(all_output(path, suffix)))


def all_output(path, suffix):
    resfo = pytest.importorskip("resfo")
    return [(name.strip(), array) for name, array in resfo.read(path.with_suffix(f".{suffix}"))]
