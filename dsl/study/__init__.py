"""The Study: what a `.wag` file says, with includes, variant and parameters applied."""

from pathlib import Path

from pydantic import Field

from wagopt.dsl.diagnostics import Diagnostic
from wagopt.dsl.study.controls import ControlsBlock
from wagopt.dsl.study.economics import EconomicsBlock
from wagopt.dsl.study.ensemble import EnsembleBlock
from wagopt.dsl.study.execution import ExecutionBlock
from wagopt.dsl.study.facilities import FacilitiesBlock
from wagopt.dsl.study.node import Node
from wagopt.dsl.study.objective import ObjectiveBlock
from wagopt.dsl.study.optimizer import OptimizerBlock
from wagopt.dsl.study.reservoir import ReservoirBlock
from wagopt.dsl.study.schedule import ScheduleBlock
from wagopt.dsl.study.sweep import SweepBlock
from wagopt.dsl.study.wells import IcvsBlock, WellsBlock
from wagopt.dsl.units import System

BLOCKS: dict[str, type[Node]] = {
    "reservoir": ReservoirBlock,
    "ensemble": EnsembleBlock,
    "wells": WellsBlock,
    "icvs": IcvsBlock,
    "schedule": ScheduleBlock,
    "controls": ControlsBlock,
    "facilities": FacilitiesBlock,
    "economics": EconomicsBlock,
    "optimizer": OptimizerBlock,
    "objective": ObjectiveBlock,
    "execution": ExecutionBlock,
    "sweep": SweepBlock,
}


class Study(Node):
    """A study. A block that is not written has its defaults, and `given(block)` is false."""

    name: str
    title: str
    units: System | None  # of the cell size; None with a deck, which has its own
    reservoir: ReservoirBlock
    ensemble: EnsembleBlock
    wells: WellsBlock
    icvs: IcvsBlock
    schedule: ScheduleBlock
    controls: ControlsBlock
    facilities: FacilitiesBlock
    economics: EconomicsBlock
    optimizer: OptimizerBlock
    objective: ObjectiveBlock
    execution: ExecutionBlock
    sweep: SweepBlock | None

    parameters: dict[str, str]  # every `let`, with the text of its final value
    overrides: dict[str, str]  # those that were set from outside
    variant: str | None
    variants: tuple[str, ...]

    path: Path = Field(exclude=True)  # absolute, like the keys of `sources`
    sources: dict[Path, str] = Field(exclude=True, repr=False)  # each .wag file read, and its text
    warnings: tuple[Diagnostic, ...] = Field(exclude=True)
