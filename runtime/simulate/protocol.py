"""What a simulator is asked, and what it answers."""

from dataclasses import dataclass
from threading import Event
from typing import Protocol

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.schedule import Schedule


@dataclass(frozen=True, eq=False)
class Job:
    """One simulation."""

    realization: int
    schedule: Schedule
    detail: bool = False
    mean_pressure: bool = True  # whether the detail needs it, which slows a simulation by a third


@dataclass(frozen=True, eq=False)
class Detail:
    """What reports show and an optimizer does not need. None where a simulator cannot tell."""

    well_volumes: Floats  # (steps, wells, streams)
    bhp: Floats  # (steps, wells)
    connection_volumes: tuple[Floats, ...] | None  # per well: (connections, streams), in all
    oil_saturation: Floats | None  # (nz, ny, nx) at the end; NaN in inactive cells
    # Surface m3 at the end, as in `CO2_STATES`: of black oil's gas, or else of the CO2 alone.
    gas_in_place: Floats | None = None
    pressure: Floats | None = None  # (steps + 1,): the mean over the hydrocarbons' pore volume
    oil_in_place: float | None = None  # surface m3 on day 0


@dataclass(frozen=True, eq=False)
class Production:
    """Surface volumes of the field in each time step, in the order of `STREAMS`."""

    days: Floats  # (steps + 1,)
    volumes: Floats  # (steps, streams)
    detail: Detail | None = None
    solvent: Floats | None = None  # (steps, 2): of the gas injected and produced, if there is any
    open_wells: Floats | None = None  # (steps,): the mean number that flow


class SimulationError(Exception):
    """A simulation crashed, ran out of time or ended early."""

    def __init__(self, reason: str, log: str = "") -> None:
        super().__init__(reason, log)
        self.reason = reason
        self.log = log

    def __str__(self) -> str:
        return self.reason


class Simulator(Protocol):
    """Built from a Plan, and safe to call from several threads at once."""

    def simulate(self, job: Job, cancel: Event) -> Production:
        """Raises SimulationError on failure, and soon after `cancel` is set."""
        ...
