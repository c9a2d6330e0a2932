"""The Study: what a `.wag` file says, with includes, variant and parameters applied."""

from pathlib import Path

from pydantic import Field

from wagopt.dsl.diagnostics import Diagnostic
from wagopt.dsl.study.controls import Controls
from wagopt.dsl.study.economics import Economics
from wagopt.dsl.study.ensemble import Ensemble
from wagopt.dsl.study.execution import Execution
from wagopt.dsl.study.node import Node
from wagopt.dsl.study.objective import Objective
from wagopt.dsl.study.optimizer import Optimizer
from wagopt.dsl.study.reservoir import Reservoir
from wagopt.dsl.study.schedule import Schedule
from wagopt.dsl.study.sweep import Sweep
from wagopt.dsl.study.wells import Icvs, Wells
from wagopt.dsl.units import System

BLOCKS: dict[str, type[Node]] = {
    "reservoir": Reservoir,
    "ensemble": Ensemble,
    "wells": Wells,
    "icvs": Icvs,
    "schedule": Schedule,
    "controls": Controls,
    "economics": Economics,
    "optimizer": Optimizer,
    "objective": Objective,
    "execution": Execution,
    "sweep": Sweep,
}


class Study(Node):
    """A study. A block that is not written has its defaults, and `given(block)` is false."""

    name: str
    title: str
    units: System | None  # of the cell size; None with a deck, which has its own
    reservoir: Reservoir
    ensemble: Ensemble
    wells: Wells
    icvs: Icvs
    schedule: Schedule
    controls: Controls
    economics: Economics
    optimizer: Optimizer
    objective: Objective
    execution: Execution
    sweep: Sweep | None

    parameters: dict[str, str]  # every `let`, with the text of its value in force
    overrides: dict[str, str]  # those that were set from outside
    variant: str | None
    variants: tuple[str, ...]

    path: Path = Field(exclude=True)  # absolute, like the keys of `sources`
    sources: dict[Path, str] = Field(exclude=True, repr=False)  # each .wag file read, and its text
    warnings: tuple[Diagnostic, ...] = Field(exclude=True)
