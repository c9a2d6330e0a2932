"""The PROPS and SOLUTION sections: the fluid, and where it is on day 0."""

from collections.abc import Callable

import numpy as np

from wagopt.compiler import limits
from wagopt.compiler.arrays import Flags, Floats
from wagopt.compiler.deck.cartesian.arrays import Arrays
from wagopt.compiler.deck.header import Header
from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.deck.keyword import Keyword, beyond_builtin
from wagopt.compiler.deck.vocabulary import STATE_ARRAYS
from wagopt.compiler.eclipse.units import UNITS, DeckUnits
from wagopt.compiler.fluids.table import Table
from wagopt.compiler.fluids.tables import FLUID_KEYWORDS, PHASE_FUNCTIONS, FluidTables
from wagopt.compiler.plan.fluid import Fluid
from wagopt.compiler.plan.reservoir import Grid, InitialState
from wagopt.compiler.reservoir.hydrostatic import hydrostatic_state
from wagopt.dsl.diagnostics import StudyError

_MOST_SLICES = 20  # in each half of a cell, as in Eclipse


def read_fluid(deck: Assembly, header: Header) -> Fluid:
    """The first region's tables. A deck that uses another has been refused."""
    tables = FluidTables(header.units)
    for keyword in deck.section("PROPS"):
        if keyword.name in ("PVTO", "PVDO", "PVCDO") and (
            header.has_live_oil != (keyword.name == "PVTO")
        ):
            having = "with" if header.has_live_oil else "without"
            raise beyond_builtin(keyword.place, f"{keyword.name} {having} DISGAS")
        unused = keyword.name in ("PVDG", "SGOF", "SGFN") and not header.has_gas
        if keyword.name in FLUID_KEYWORDS + PHASE_FUNCTIONS and not unused:
            tables.read(keyword.item, keyword.scanner())
    section = deck.sections["PROPS"][0].place
    fluid = tables.fluid(section)
    if header.has_gas and fluid.gas is None:
        raise StudyError.at(section, "the deck has GAS, but no PVDG and SGOF")
    return fluid


def read_state(deck: Assembly, header: Header, grid: Grid, fluid: Fluid) -> InitialState:
    arrays = Arrays(deck.section("SOLUTION"), STATE_ARRAYS, header.shape)
    section, units = deck.sections["SOLUTION"][0].place, UNITS[header.units]
    if equil := deck.last("SOLUTION", "EQUIL"):
        if given := [name for name in sorted(STATE_ARRAYS) if name in arrays]:
            raise StudyError.at(equil.place, f"EQUIL and {given[0]} both give the initial state")
        by_depth = deck.last("SOLUTION", "RSVD") or deck.last("SOLUTION", "PBVD")
        return _equilibrium(equil, by_depth, header, grid, fluid)

    def checked(name: str, highest: Floats | float, rule: str, wanted: bool = True) -> Floats:
        if not wanted:
            return np.zeros(header.shape)
        values = arrays[name]
        arrays.require(name, ~grid.active | ((values >= 0) & (values <= highest)), rule, section)
        return np.where(grid.active, values, values[grid.active].mean())

    pressure = checked("PRESSURE", np.inf, "must not be negative") * units.pressure
    water = checked("SWAT", 1, "must lie in 0..1")
    gas = checked("SGAS", 1 + 1e-9 - water, "must lie between 0 and 1 - SWAT", header.has_gas)
    dissolved = checked("RS", np.inf, "must not be negative", header.has_live_oil)
    most = _saturated(fluid, pressure)
    dissolved = np.where(gas > 0, most, np.minimum(dissolved * units.gas / units.liquid, most))
    return InitialState(pressure, water, gas, dissolved)


def _equilibrium(
    equil: Keyword, by_depth: Keyword | None, header: Header, grid: Grid, fluid: Fluid
) -> InitialState:
    record, units = equil.record, UNITS[header.units]
    datum, water_contact, gas_contact = (
        record.number(at, "depth", 0) * units.length for at in (0, 2, 4)
    )
    pressure = record.number(1, "pressure") * units.pressure
    if not header.has_gas:
        gas_contact = -np.inf
    for at in (3, 5) if header.has_gas else (3,):
        if (item := record[at]) and item.number():
            raise beyond_builtin(item.place, "capillary pressure at a contact (EQUIL)")
    dissolved = None
    if header.has_live_oil and record.number(6, "Rs table", 0) > 0:
        if by_depth is None:
            raise StudyError.at(record.place, "item 7 of EQUIL asks for RSVD or PBVD")
        dissolved = _dissolved_by_depth(by_depth, units, fluid, grid)
    elif header.has_live_oil:
        if not np.isclose(datum, gas_contact):
            raise StudyError.at(
                record.place, "without RSVD, EQUIL's datum must be at the gas-oil contact"
            )
        dissolved = np.array([datum]), _saturated(fluid, np.array([pressure]))

    def state_at(depth: Floats) -> InitialState:
        return hydrostatic_state(
            fluid, depth, datum, pressure, water_contact, gas_contact, dissolved
        )

    state = state_at(grid.depth)
    nearest = np.minimum(np.abs(grid.depth - water_contact), np.abs(grid.depth - gas_contact))
    cut = grid.active & (nearest < grid.dz / 2 - 1e-6)
    slices = -item.integer() if (item := record[8]) else 5
    if cut.any() and slices:
        if item and not 0 < slices <= _MOST_SLICES:
            message = f"item 9 of EQUIL must lie in -{_MOST_SLICES}..0 for a contact within a cell"
            raise StudyError.at(item.place, message)
        _average(state, state_at, grid, cut, 2 * slices, fluid)
    return state


def _dissolved_by_depth(
    keyword: Keyword, units: DeckUnits, fluid: Fluid, grid: Grid
) -> tuple[Floats, Floats]:
    column = "Rs" if keyword.name == "RSVD" else "bubble point"
    numbers = keyword.scanner().numbers(keyword.item, 2 * limits.TABLE_ROWS)
    table = Table(numbers, ("depth", column), 1)
    table.require(column, table[column] >= 0, "must not be negative")
    depths = table["depth"] * units.length
    if keyword.name == "RSVD":
        return depths, table[column] * units.gas / units.liquid
    # The bubble point is linear between rows, so Rs is not: it is found for each layer.
    levels = np.sort(np.append(depths, grid.depth[:, 0, 0]))
    return levels, _saturated(fluid, np.interp(levels, depths, table[column]) * units.pressure)


def _average(
    state: InitialState,
    state_at: Callable[[Floats], InitialState],
    grid: Grid,
    cut: Flags,
    slices: int,
    fluid: Fluid,
) -> None:
    """Gives each cell that a contact cuts the mean of its level slices."""
    offsets = (np.arange(slices)[:, None] + 0.5) / slices - 0.5
    sliced = state_at(grid.depth[cut] + offsets * grid.dz[cut])
    state.pressure[cut] = sliced.pressure.mean(axis=0)
    state.water_saturation[cut] = sliced.water_saturation.mean(axis=0)
    state.gas_saturation[cut] = sliced.gas_saturation.mean(axis=0)
    free_gas = cut & (state.gas_saturation > 0)
    state.dissolved_gas[free_gas] = _saturated(fluid, state.pressure[free_gas])


def _saturated(fluid: Fluid, pressure: Floats) -> Floats:
    bubble_points = [curve.pressure[0] for curve in fluid.oil]
    return np.asarray(np.interp(pressure, bubble_points, fluid.dissolved_gas))
