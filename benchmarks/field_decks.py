"""The public field decks and versions of them, and plain Flow's answers at short steps."""

import hashlib
import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np
import resfo

from wagopt.compiler import compile_study
from wagopt.dsl import read_study

SHORT_STEPS = "--solver-max-time-step-in-days=2"
PRICES = """economics {
  oil_price = 80 $/STB; discount = 10 %/year
  water_injection = 5 $/STB; water_disposal = 5 $/STB; gas_injection = 1.5 $/Mscf
}
"""


class Case(NamedTuple):
    """A deck under the folder of cases, with each pattern replaced."""

    deck: str
    edits: tuple[tuple[str, str], ...] = ()


def _rates(old, new):
    return ((rf"(?s)(SCHEDULE.*?){re.escape(old)}", rf"\g<1>{new}"),)


_NO_HYSTERESIS = ((r"SATOPTS\s+'HYSTER' /", ""),)
_PLAIN_WELLS = ((r"(?ms)^(WELSEGS|COMPSEGS)\s.*?^\s*/\s*$", ""),)
_OTHER_FAULTS = ((r"(?s)MULTFLT.*?/\n/", "MULTFLT\n F1 1 /\n F2 0 /\n F3 0.01 /\n F4 2 /\n/"),)
CASES = {
    "CT_AQUIFER": Case("fields/CT_AQUIFER.DATA"),
    "CT_AQUIFER, 230 bar": Case("fields/CT_AQUIFER.DATA", _rates("5* 260", "5* 230")),
    "SPE9_CP": Case("fields/SPE9_CP.DATA"),
    "SPE9_CP, other rates": Case(
        "fields/SPE9_CP.DATA", _rates("'ORAT' 1500", "'ORAT' 700") + _rates("5000", "9000")
    ),
    "MODEL2_FAULTS": Case("fields/MODEL2_FAULTS.DATA"),
    "MODEL2_FAULTS, other rates": Case(
        "fields/MODEL2_FAULTS.DATA", _rates("3* 1500", "3* 2400") + _rates("2500", "3000")
    ),
    "MODEL2_WAG_HYST, no hysteresis": Case("fields/MODEL2_WAG_HYST.DATA", _NO_HYSTERESIS),
    "MODEL2_WAG_HYST, no hysteresis, other faults": Case(
        "fields/MODEL2_WAG_HYST.DATA", _NO_HYSTERESIS + _OTHER_FAULTS
    ),
    "DROGON_HISTORY, plain wells": Case("fields/DROGON_HISTORY.DATA", _PLAIN_WELLS),
    "MODEL2_WAG_HYST": Case("fields/MODEL2_WAG_HYST.DATA"),
    "WAG_NONE": Case("hysteresis/WAG_NONE.DATA"),
    "WAG_CARLSON": Case("hysteresis/WAG_CARLSON.DATA"),
    "WAG_KILLOUGH": Case("hysteresis/WAG_KILLOUGH.DATA"),
}


def numbers(name, values):
    return f"{name}\n{' '.join(np.char.mod('%.6g', np.ravel(values)))} /\n"


def written(case, cases, runs):
    """The edited deck, in a folder of `runs` that is named after its text."""
    source = cases / case.deck
    text = source.read_text()
    for pattern, replacement in case.edits:
        text, count = re.subn(pattern, replacement, text)
        assert count, f"{source} has no {pattern}"
    folder = runs / hashlib.sha256(text.encode()).hexdigest()[:12]
    folder.mkdir(parents=True, exist_ok=True)
    for name in re.findall(r"(?m)^INCLUDE\s+'?([\w.]+)", text):
        shutil.copyfile(source.with_name(name), folder / name)
    (folder / source.name).write_text(text)
    return folder / source.name


def followed(deck, blocks="", simulator="builtin"):
    """The plan of a study that changes nothing but `blocks`."""
    study = deck.with_suffix(".wag")
    study.write_text(f'reservoir {{ deck = "{deck.name}" }}\n{PRICES}{blocks}')
    return compile_study(read_study(study), simulator=simulator, optimizing=False)


def field_vectors(folder):
    """Of the run whose output is in a folder."""
    names = dict(resfo.read(next(folder.glob("*.SMSPEC"))))["KEYWORDS"]
    files = sorted([*folder.glob("*.UNSMRY"), *folder.glob("*.S[0-9]*")])
    rows = [row for file in files for key, row in resfo.read(file) if key == "PARAMS  "]
    return dict(zip(np.char.strip(names.astype(str)), np.array(rows, float).T, strict=True))


def flow_at_short_steps(deck):
    """Plain Flow's vectors. They are kept beside the deck, since some take many minutes."""
    if not (output := deck.with_name("short")).exists():
        subprocess.run(
            ["flow", deck.name, "--threads-per-process=1", "--output-dir=running", SHORT_STEPS],
            cwd=deck.parent,
            env=os.environ | {"OMP_NUM_THREADS": "1", "TMPDIR": str(Path(deck.parent))},
            stdout=subprocess.DEVNULL,
            check=True,
        )
        deck.with_name("running").rename(output)
    return field_vectors(output)
