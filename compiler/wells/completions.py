"""Wells: their connections, valves and limits, and which of them a statement names."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wagopt.compiler.arrays import Ints
from wagopt.compiler.plan.reservoir import Grid
from wagopt.compiler.plan.wells import Well
from wagopt.compiler.problems import Problems
from wagopt.dsl.diagnostics import Place, unknown_well
from wagopt.dsl.study import wells as written
from wagopt.dsl.study.controls import ControlStatement
from wagopt.dsl.study.kinds import WELL_GROUPS
from wagopt.dsl.units import ATMOSPHERE


def complete_wells(block: written.WellsBlock, grid: Grid, problems: Problems) -> tuple[Well, ...]:
    """A well may pass through inactive cells, but must begin and end in active ones."""
    wells = []
    for well in block.wells:
        i, j = well.at
        first, last = well.layers or (1, len(grid.active))
        layers = first + np.flatnonzero(grid.active[first - 1 : last, j - 1, i - 1])
        if layers.size == 0:
            problems.error(well.place("at"), f"{well.name} is in inactive cells at ({i}, {j})")
        elif (layers[0], layers[-1]) != (first, last):
            k = first if layers[0] > first else last
            problems.error(
                well.place("layers" if well.layers else "at"),
                f"{well.name} is in the inactive cell ({i}, {j}, {k})",
                f"complete it in `layers {layers[0]}..{layers[-1]}`",
            )
        wells.append(vertical_well(well, layers))
    return tuple(wells)


def vertical_well(well: written.WellStatement, layers: Ints) -> Well:
    """Open in `layers`, which count from 1."""
    cells = np.column_stack([np.tile(well.at, (layers.size, 1)), layers]) - 1
    no_valves = np.full(layers.size, -1)
    return Well(well.name, well.injector, cells, no_valves, well.diameter, None, math.nan)


def fit_limits(wells: Sequence[Well], block: written.WellsBlock) -> tuple[Well, ...]:
    """The study's limits stand above a deck's."""
    own: dict[str, written.WellSettings] = {well.name: well for well in block.wells}
    fitted = []
    for well in wells:
        settings = own.get(well.name, block)
        limit = (settings.max_bhp if well.injector else settings.min_bhp) or well.bhp_limit
        if math.isnan(limit):
            limit = math.inf if well.injector else ATMOSPHERE
        water_cut = None if well.injector else settings.shut_in_water_cut
        fitted.append(replace(well, bhp_limit=limit, shut_in_water_cut=water_cut))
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
