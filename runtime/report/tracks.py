"""A schedule read as tracks: one control of one well through time."""

from dataclasses import dataclass, replace

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.schedule import Mode, Schedule
from wagopt.dsl.units import Dimension
from wagopt.runtime.display.units import Unit, layers_text, unit_of

_MODES = {
    Mode.BHP: ("bottom-hole pressure", Dimension.PRESSURE),
    Mode.OIL_RATE: ("oil rate", Dimension.LIQUID_RATE),
    Mode.LIQUID_RATE: ("liquid rate", Dimension.LIQUID_RATE),
    Mode.WATER_RATE: ("water rate", Dimension.LIQUID_RATE),
    Mode.GAS_RATE: ("gas rate", Dimension.GAS_RATE),
}


@dataclass(frozen=True, eq=False)
class Tracks:
    """One control in all the wells that have it, in the user's unit."""

    control: str  # as in a controls file
    title: str
    unit: Unit
    wells: list[int]
    values: Floats  # (wells, periods): NaN while a well is on another control

    def in_unit(self, unit: Unit) -> "Tracks":
        return replace(self, unit=unit, values=self.values * self.unit.size / unit.size)

    def total_variation(self) -> Floats:
        """Per well, the sum of the jumps between consecutive values."""
        return np.array([np.abs(np.diff(row[~np.isnan(row)])).sum() for row in self.values])


def well_tracks(plan: Plan, schedule: Schedule) -> list[Tracks]:
    """Pressures and rates, the producers' first."""
    found = []
    for injector, role in ((False, "Producers"), (True, "Injectors")):
        for mode, (title, kind) in _MODES.items():
            held = np.equal(schedule.mode.T, mode)
            wells = [n for n, w in enumerate(plan.wells) if w.injector == injector and any(held[n])]
            if wells:
                unit = unit_of(kind, plan.units)
                values = np.where(held, schedule.target.T / unit.size, np.nan)[wells]
                found.append(Tracks(mode.name.lower(), f"{role}: {title}", unit, wells, values))
    return found


def valve_tracks(plan: Plan, schedule: Schedule) -> list[Tracks]:
    """The openings of each zone's valves, the producers' first."""
    found = []
    for zone in range(schedule.valves.shape[2]):
        wells = [n for n, well in enumerate(plan.wells) if zone in well.valve]
        wells.sort(key=lambda n: plan.wells[n].injector)
        if wells:
            cells = np.vstack([well.cells[well.valve == zone] for well in plan.wells])
            title = f"Valve {zone + 1}, {layers_text(cells[:, 2])}"
            values = schedule.valves[:, wells, zone].T
            found.append(Tracks(f"icv{zone + 1}", title, Unit("", 1), wells, values))
    return found


def half_cycle_edges(schedule: Schedule, well: int) -> Floats:
    """Day 0, the days on which a well switches between gas and water, and the last day."""
    switches = np.flatnonzero(np.diff(schedule.injects_gas[:, well])) + 1
    return schedule.days[[0, *switches, -1]]


def alternating_wells(schedule: Schedule) -> list[int]:
    """The injectors that switch between gas and water."""
    gas = schedule.injects_gas
    return [int(well) for well in np.flatnonzero(gas.any(axis=0) & ~gas.all(axis=0))]
