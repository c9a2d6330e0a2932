"""Wells: their connections, valves and limits, and which of them a statement names."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from wagopt.compiler.calendar import day_of
from wagopt.compiler.plan.layout import DAY_DECIMALS
from wagopt.compiler.plan.reservoir import Grid
from wagopt.compiler.plan.wells import Well
from wagopt.compiler.problems import Problems
from wagopt.compiler.wells.paths import trace
from wagopt.dsl.diagnostics import Place, unknown_well
from wagopt.dsl.study import wells as written
from wagopt.dsl.study.controls import ControlStatement
from wagopt.dsl.study.kinds import WELL_GROUPS
from wagopt.dsl.units import ATMOSPHERE


def complete_wells(block: written.WellsBlock, grid: Grid, problems: Problems) -> tuple[Well, ...]:
    """A well may pass through inactive cells, but must begin and end in active ones."""
    wells = []
    for statement in block.wells:
        well = written_well(statement, len(grid.active))
        active = grid.active[tuple(well.cells.T[::-1])]
        cells = well.cells[active]
        if not (statement.path or active.any()):
            message = f"{well.name} is in inactive cells at {statement.at}"
            problems.error(statement.place("at"), message)
        elif not (active[0] and active[-1]):
            cell = tuple((well.cells[-1 if active[0] else 0] + 1).tolist())
            problems.error(
                statement.place("layers" if statement.layers else "at"),
                f"{well.name} is in the inactive cell {cell}",
                "a path must begin and end in active cells"
                if statement.path
                else f"complete it in `layers {cells[0, 2] + 1}..{cells[-1, 2] + 1}`",
            )
        lengths = None if well.lengths is None else well.lengths[active]
        wells.append(replace(well, cells=cells, valve=well.valve[active], lengths=lengths))
    return tuple(wells)


def written_well(well: written.WellStatement, layers: int) -> Well:
    """Open in every cell that it passes, in a grid of so many layers."""
    first, last = well.layers or (1, layers)
    cells, lengths = np.array([(*well.at, k) for k in range(first, last + 1)]) - 1, None
    if well.path:
        cells, lengths = trace(well.path)
    no_valves = np.full(len(cells), -1)
    plain = Well(well.name, well.injector, cells, no_valves, well.diameter, None, math.nan)
    return replace(plain, skin=well.skin or 0.0, lengths=lengths)


def fit_drilling(
    wells: Sequence[Well],
    block: written.WellsBlock,
    start: date | None,
    lifetime: float,
    problems: Problems,
) -> tuple[Well, ...]:
    """A well that is dated before the start is there on day 0."""
    days = {}
    for well in block.wells:
        place = well.place("drilled")
        day = problems.attempt(day_of, well.drilled or 0.0, start, place) or 0.0
        if day >= lifetime:
            message = f"{well.name} is drilled too late to flow: the lifetime is {lifetime:g} days"
            problems.error(place, message)
        else:
            days[well.name] = round(max(day, 0.0), DAY_DECIMALS)
    return tuple(replace(well, drilled=days.get(well.name, 0.0)) for well in wells)


def fit_limits(wells: Sequence[Well], block: written.WellsBlock) -> tuple[Well, ...]:
    """The study's limits stand above a deck's."""
    own: dict[str, written.WellSettings] = {well.name: well for well in block.wells}
    fitted = []
    for well in wells:
        settings = own.get(well.name, block)
        limit = (settings.max_bhp if well.injector else settings.min_bhp) or well.bhp_limit
        if math.isnan(limit):
            limit = math.inf if well.injector else ATMOSPHERE
        water, gas = settings.shut_in_water_cut, settings.shut_in_gas_oil_ratio
        if well.injector:
            water = gas = None
        fitted.append(
            replace(well, bhp_limit=limit, shut_in_water_cut=water, shut_in_gas_oil_ratio=gas)
        )
    return tuple(fitted)


def fit_valves(
    wells: Sequence[Well], block: written.IcvsBlock, problems: Problems
) -> tuple[Well, ...]:
    """A well has a valve for each zone in which it is open."""
    fitted = list(wells)
    for index, place in select(block, wells, problems).items() if block.zones else ():
        layer, valve = wells[index].cells[:, 2] + 1, wells[index].valve.copy()
        for zone, (first, last) in enumerate(block.zones):
            valve[(layer >= first) & (layer <= last)] = zone
        if not isinstance(block.wells, str) and (valve < 0).all():
            problems.error(place, f"{wells[index].name} is not open in any of the zones")
        fitted[index] = replace(wells[index], valve=valve)
    in_use = {zone for well in fitted for zone in valve_zones(well)}
    for zone in range(len(block.zones)):
        if zone not in in_use:
            problems.warn(block.place("zones", zone), "no well with valves is open in this zone")
    return tuple(fitted)


def valve_zones(well: Well) -> list[int]:
    return sorted(set(well.valve.tolist()) - {-1})


def select(
    node: written.IcvsBlock | ControlStatement, wells: Sequence[Well], problems: Problems
) -> dict[int, Place]:
    """The index of each well that `node.wells` stands for, and where it says so."""
    if isinstance(node.wells, str):
        left_out = {"producers": True, "injectors": False, "all": None}[node.wells]
        group = [n for n, well in enumerate(wells) if well.injector != left_out and not well.idle]
        return dict.fromkeys(group, node.place("wells"))
    chosen = {}
    for position, name in enumerate(node.wells):
        place = node.place("wells", position)
        index = find_well(name, wells)
        if index is None:
            problems.error(place, *unknown_well(name, [well.name for well in wells], WELL_GROUPS))
        else:
            chosen[index] = place
    return chosen


def find_well(name: str, wells: Sequence[Well]) -> int | None:
    """By its exact name, or else in any letter case."""
    alike = [n for n, well in enumerate(wells) if well.name.casefold() == name.casefold()]
    return next((n for n in alike if wells[n].name == name), alike[0] if alike else None)
