"""The deck for a reservoir written in the language.

Flow is given permeabilities and well diameters, not our transmissibilities and well indices,
so that it checks those too.
"""

import re
from dataclasses import replace
from datetime import date

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.eclipse.units import UNITS, DeckUnits
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.deck import Bore, Case, KeptLimits, Passage, ReportStep
from wagopt.compiler.plan.reservoir import Grid, Reservoir
from wagopt.compiler.plan.wells import Well
from wagopt.runtime.simulate.flow.compositional import black_oil_model
from wagopt.runtime.simulate.flow.fluid import fluid_passages, is_live, longest_table
from wagopt.runtime.simulate.flow.syntax import array, flag, number, record, records

_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split()  # noqa: SIM905


def case_of(plan: Plan, realization: int) -> Case:
    """The user's own deck if there is one, else one written for the study's reservoir."""
    if plan.deck:
        case = plan.deck.cases[realization]
        if case.composition is None:
            return case
        return replace(case, model=black_oil_model(case.model, case.composition, UNITS[plan.units]))
    reservoir = plan.realizations[realization].reservoir
    assert reservoir is not None
    units = UNITS[plan.units]
    pressure = float(reservoir.initial.pressure[reservoir.grid.active].mean())
    model = (
        *_runspec(plan, reservoir),
        *_grid(reservoir, units),
        flag("PROPS"),
        *fluid_passages(reservoir.fluid, units, pressure),
        *_regions(reservoir),
        *_solution(reservoir, units),
    )
    wells = _fit_for_a_deck(plan.wells)
    bores = tuple(
        (Bore(well.name, tuple((i, j, k) for i, j, k in well.cells.tolist()), well.drilled),)
        for well in wells
    )
    nz, ny, nx = reservoir.grid.active.shape
    kept = {
        well.name: KeptLimits(
            {"BHP": number(well.bhp_limit / units.pressure)} if well.bhp_limit < np.inf else {}
        )
        for well in wells
    }
    steps = []
    for day in sorted({0.0, *(well.drilled for well in wells)}):
        new = {w: i for w, i in zip(wells, reservoir.well_index, strict=True) if w.drilled == day}
        steps.append(ReportStep(day, _wells(new, units), {w.name: kept[w.name] for w in new}))
    return Case(model, (), (), tuple(steps), tuple(steps), bores, (nz, ny, nx))


def _fit_for_a_deck(wells: tuple[Well, ...]) -> tuple[Well, ...]:
    """In a deck a quote would end a name, and a wildcard would stand for other wells too."""
    taken, fitted = {well.name for well in wells}, []
    for well in wells:
        name = re.sub(r"""['"*?\[\]\\]""", "_", well.name)
        while name != well.name and name in taken:
            name += "_"
        taken.add(name)
        fitted.append(replace(well, name=name))
    return tuple(fitted)


def _runspec(plan: Plan, reservoir: Reservoir) -> list[Passage]:
    nz, ny, nx = reservoir.grid.active.shape
    fluid, wells = reservoir.fluid, len(plan.wells)
    rows = longest_table(fluid)
    start = plan.start or date(2030, 1, 1)
    connections = max(nz, *(len(well.cells) for well in plan.wells))
    phases = ["OIL", "WATER"] + ["GAS"] * bool(fluid.gas) + ["DISGAS"] * is_live(fluid)
    return [
        flag("RUNSPEC"),
        record("DIMENS", f"{nx} {ny} {nz}"),
        *map(flag, [*phases, plan.units.upper(), "UNIFOUT"]),
        *([record("SATOPTS", "HYSTER")] if fluid.hysteresis else []),
        record("TABDIMS", f"{2 if fluid.hysteresis else 1} 1 {rows} {rows} 1* {rows}"),
        record("WELLDIMS", f"{wells} {connections} 1 {wells}"),
        record("START", f"{start.day} {_MONTHS[start.month - 1]} {start.year}"),
    ]


def _grid(reservoir: Reservoir, units: DeckUnits) -> list[Passage]:
    grid = reservoir.grid
    return [
        flag("GRID"),
        *_geometry(grid, units.length),
        array("ACTNUM", grid.active.astype(int)),
        array("PORO", np.nan_to_num(reservoir.porosity)),
        *([] if reservoir.net_to_gross is None else [array("NTG", reservoir.net_to_gross)]),
        *(
            array(f"PERM{axis}", np.nan_to_num(values))
            for axis, values in zip("XYZ", reservoir.permeability, strict=True)
        ),
    ]


def _geometry(grid: Grid, length: float) -> list[Passage]:
    if points := grid.corners:
        zcorn = points.depths.transpose(0, 3, 1, 4, 2, 5)
        return [array("COORD", points.pillars / length), array("ZCORN", zcorn / length)]
    sizes = {"DX": grid.dx, "DY": grid.dy, "DZ": grid.dz, "TOPS": (grid.depth - grid.dz / 2)[0]}
    return [array(name, values / length) for name, values in sizes.items()]


def _regions(reservoir: Reservoir) -> list[Passage]:
    if reservoir.fluid.hysteresis is None:
        return []
    first = np.ones(reservoir.grid.active.shape, int)
    return [flag("REGIONS"), array("SATNUM", first), array("IMBNUM", 2 * first)]


def _solution(reservoir: Reservoir, units: DeckUnits) -> list[Passage]:
    initial = reservoir.initial
    passages = [
        flag("SOLUTION"),
        array("PRESSURE", initial.pressure / units.pressure),
        array("SWAT", initial.water_saturation),
    ]
    if reservoir.fluid.gas:
        passages.append(array("SGAS", initial.gas_saturation))
    if is_live(reservoir.fluid):
        passages.append(array("RS", initial.dissolved_gas * units.liquid / units.gas))
    return passages


def _wells(wells: dict[Well, Floats], units: DeckUnits) -> tuple[Passage, ...]:
    """Each comes with its well indices, which Flow is given only where it is slanted or bends."""
    heads, orders, completions = [], [], []
    for well, indices in wells.items():
        cells = well.cells + 1
        depth = well.reference_depth
        datum = "1*" if depth is None else number(depth / units.length)
        phase = "WATER" if well.injector else "OIL"
        # The last item forbids crossflow: each connection is a check valve.
        heads.append(f"'{well.name}' G {cells[0, 0]} {cells[0, 1]} {datum} {phase} 2* STOP NO")
        orders += [] if well.lengths is None else [f"'{well.name}' INPUT"]
        diameter = number(well.diameter / units.length)
        for at, (i, j, k) in enumerate(cells):
            factor, rest = "2*", f" 1* {number(well.skin)}" if well.skin else ""
            if well.lengths is not None:
                lengths = well.lengths[at]
                rest = f" 1* {number(well.skin)} 1* {'XYZ'[lengths.argmax()]}"
                if sorted(lengths) != [0, 0, 1]:
                    factor = f"1* {number(indices[at] * units.pressure / units.liquid)}"
            completions.append(f"'{well.name}' {i} {j} {k} {k} OPEN {factor} {diameter}{rest}")
    return records("WELSPECS", heads), records("COMPORD", orders), records("COMPDAT", completions)
