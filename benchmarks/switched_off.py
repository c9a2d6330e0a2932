"""What foam and miscibility cost a study that asks for neither.

    python benchmarks/switched_off.py

The yardstick is a copy of the simulator from which both are compiled out. The two take turns.
"""

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import CHANNEL, batch, program

import wagopt
from wagopt.compiler import compile_study
from wagopt.compiler.controls.read import read_controls
from wagopt.dsl import read_study
from wagopt.runtime.execute.protocol import Task

TURNS = 7
SWITCHES = ("if tables.miscible:", "if tables.foam_strength > 0:")


def report():
    """Print the seconds of a simulation, its NPV, and the package that ran it."""
    plan = compile_study(read_study(CHANNEL / "co2_wag.wag"))
    schedule = read_controls(plan, CHANNEL / "WAG_VARIED.csv")
    cost, results = batch(plan, [Task(0, schedule)] * 10, repeats=5)
    print(cost.cpu, results[0].totals[0], wagopt.__file__)


def copy_package(folder, without):
    """Into a folder from which `report` can be called."""
    shutil.copytree(Path(wagopt.__file__).parent, folder / "wagopt")
    path = folder / "wagopt/runtime/simulate/builtin/fluid/mobility.py"
    source = path.read_text()
    for switch in without:
        if switch not in source:
            sys.exit(f"{path.name} no longer has `{switch}`")
        source = source.replace(switch, "if False:")
    path.write_text(source)
    return folder


def turn(folder):
    """`python -c` takes the package in its working directory before the installed one."""
    here = str(Path(__file__).resolve().parent)
    call = f"import sys; sys.path.append({here!r}); import switched_off; switched_off.report()"
    seconds, npv, package = program([sys.executable, "-c", call], folder)[1].split(maxsplit=2)
    if not Path(package).is_relative_to(folder.resolve()):
        sys.exit(f"{package} ran in place of the copy")
    return float(seconds), float(npv)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        folders = (
            copy_package(Path(scratch, "off"), ()),
            copy_package(Path(scratch, "out"), SWITCHES),
        )
        turns = [[turn(folder) for folder in folders] for _ in range(TURNS)]
    (off, ours), (out, theirs) = map(min, zip(*turns, strict=True))
    print(f"switched off {off * 1e3:.1f} ms, compiled out {out * 1e3:.1f} ms")
    print(f"{off / out:.3f} times as long; NPV differs by {abs(ours / theirs - 1):.0e} of itself")
