"""As benchmarks/smoothness.py, with an equation of state.

python -m benchmarks.compositional.smoothness [LINES [STUDY ...]]
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.compositional.channel import BLACK_OIL, EOS
from benchmarks.optimizer_problem import Problem
from benchmarks.smoothness import CENTRED, TARGET, departure, npv_along

PATTERN = Path(__file__).with_name("pattern.wag").read_text().replace("vary half_cycle", "#")
PATTERN = PATTERN.replace("realizations = 10", "realizations = 1")
TWO_PHASES = "controls { vary bhp of producers in 1000..3000 psi from 1900 psi }\n"
STUDIES = {
    "pattern": PATTERN + TWO_PHASES + "reservoir { trapping = off }",
    "trapping": PATTERN + TWO_PHASES,
    "channel": BLACK_OIL + EOS,
}

if __name__ == "__main__":
    lines = int(sys.argv[1]) if sys.argv[1:] else 40
    with TemporaryDirectory() as folder:
        for name in sys.argv[2:] or STUDIES:
            (study := Path(folder, "study.wag")).write_text(STUDIES[name])
            problem = Problem(study)
            npvs = (npv_along(problem, CENTRED, line % 2, line // 2) for line in range(lines))
            found = np.array([departure(CENTRED, npv) for npv in npvs])
            print(
                f"{name:9} median {np.median(found):.1e}, worst {found.max():.1e}; "
                f"{(found > TARGET).sum()} of {found.size} lines over {TARGET:g}",
                flush=True,
            )
