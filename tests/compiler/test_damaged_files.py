"""Whatever happens to a file, it gives finite numbers or a diagnostic inside the file."""

import random
import re
from pathlib import Path

import numpy as np
import pytest

from wagopt.compiler import compile_study
from wagopt.compiler.controls.write import format_controls
from wagopt.dsl import read_study
from wagopt.dsl.diagnostics import StudyError

SCRAPS = [
    *"/*,;\"'\n\t -.0%#()",
    "--",
    "1*",
    "nan",
    "1e308",
    "1e-320",
    "1e999",
    "9" * 30 + "*1",
    "\0",
    "é",
    "PVTO",
]
BLOCKS = """
    reservoir { fluid = file("F.INC", units = field) }
    reservoir { active = file("G.INC"); porosity = file("G.INC") }
    ensemble { permeability = files("G.INC") }
    economics { oil_price = file("p.csv") }
    controls { vary half_cycle of I1 in 1..400 days from 180 days; warm_start = file("c.csv") }
"""
FILES = {
    "F.INC": "PVTW\n4500 1.01 3E-6 0.5 0 /\nROCK\n4500 5E-6 /\nDENSITY\n52 63 0.1 /\n"
    "SWOF\n0.2 0 1 0\n0.5 1* 0.2 0\n1 0.5 0 0 /\nSGOF\n0 0 1 0\n0.8 0.6 0 0 /\n"
    "PVDG\n500 6 0.02\n8000 0.4 0.08 /\nPVTO\n0 14.7 1.1 1.5 /\n2 5000 1.9 0.3 9000 1.8 0.3 /\n/\n",
    "G.INC": "SPECGRID\n4 3 2 1 'F' /\nACTNUM\n1 0 22*1 /\nPORO\n12*0.2 12*0.1 /\n"
    "PERMX -- mD\n10*100 1.5D2 20 12*30 /\nPERMZ\n24*5 /\n",
    "p.csv": "Prices\nday;oil_price ($/m3)\n0;500,5\n365;420\n",
}


def assert_finite(plan):
    rock, start = plan.realizations[0].reservoir, plan.controls.schedule(plan.controls.start)
    arrays = [rock.transmissibility, rock.pore_volume, rock.initial.pressure, *rock.well_index]
    arrays += [plan.economics.cash, start.days, start.target, start.valves]
    assert all(np.isfinite(array).all() for array in arrays)


def damaged(text, chance):
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(len(text) + 1)
        end = start + chance.choice([0, 0, 1, 1, 3, 30, len(text)])
        text = text[:start] + chance.choice(["", text[start:end] * 2, *SCRAPS]) + text[end:]
    return text


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", ["F.INC", "G.INC", "p.csv", "c.csv"])
def test_a_damaged_file_gives_a_result_or_a_diagnostic(compiled, schedule_from, tmp_path, name):
    plain = compiled("schedule { step = 180 days }\nicvs { wells = P1 }")
    files = {
        **FILES,
        "c.csv": format_controls(plain, plain.controls.schedule(plain.controls.start)),
    }
    sound = compiled(BLOCKS, files)
    study, chance, refused = read_study(tmp_path / "main.wag"), random.Random(name), 0
    for _ in range(120):
        text = damaged(files[name], chance)
        (tmp_path / name).write_text(text, encoding="utf-8")
        try:
            if name == "c.csv" and chance.random() < 0.5:
                assert np.isfinite(schedule_from(sound, text).target).all()
                continue
            plan = compile_study(study)
        except StudyError as error:
            refused += 1
            for place in (diagnostic.place for diagnostic in error.diagnostics):
                line = Path(place.file).read_text(encoding="utf-8").split("\n")[place.line - 1]
                assert 1 <= place.column <= len(line) + 1
            continue
        assert_finite(plan)
    assert 0 < refused < 120


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_an_extreme_number_anywhere_in_a_study_gives_a_result_or_a_diagnostic(compiled, tmp_path):
    compiled("""
        ensemble { permeability = gaussian(mean_lnk = 5, std_lnk = 1, range = 90 x 30 m) }
        controls { vary half_cycle of I1 in 1..400 days from 180 days }
        controls { max_gas_injection = 30000 m3/day }
        optimizer { ratio = 2:1; budget = 100 }
    """)
    text = (tmp_path / "base.wag").read_text() + (tmp_path / "study.wag").read_text()
    outcomes = set()
    for number in re.finditer(r"(?<![A-Za-z0-9])[0-9]+(\.[0-9]+)?", text):
        for extreme in ("0", "1e-300", "999999999", "1e300"):
            path = tmp_path / "extreme.wag"
            path.write_text(text[: number.start()] + extreme + text[number.end() :])
            try:
                assert_finite(compile_study(read_study(path)))
                outcomes.add("result")
            except StudyError:
                outcomes.add("diagnostic")
    assert outcomes == {"result", "diagnostic"}
