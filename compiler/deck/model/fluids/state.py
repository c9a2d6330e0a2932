"""The SOLUTION section: where the fluids are on day 0."""

from dataclasses import replace

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.deck.keyword import Keyword
from wagopt.compiler.deck.model.fluids.equil import equil_records, read_equilibration
from wagopt.compiler.deck.model.grid.rock import Rock
from wagopt.compiler.deck.vocabulary import STATE_ARRAYS
from wagopt.compiler.eclipse.items import Record
from wagopt.compiler.eclipse.units import DeckUnits
from wagopt.compiler.fluids.curves import Curves, has_capillarity
from wagopt.compiler.fluids.properties import by_region, saturated_gas, saturated_oil
from wagopt.compiler.plan.reservoir import EndPoints, Grid, InitialState, Regions
from wagopt.compiler.reservoir.geometry.cells import cell_name, first_cell
from wagopt.compiler.reservoir.hydrostatic import Equilibration
from wagopt.compiler.reservoir.saturations import balance
from wagopt.dsl.diagnostics import StudyError

_MOST_SLICES = 20  # in each half of a cell, as in Eclipse


def read_state(
    deck: Assembly, rock: Rock, regions: Regions, end_points: EndPoints | None, units: DeckUnits
) -> tuple[InitialState, EndPoints | None]:
    """With the end points as SWATINIT leaves them."""
    rock.arrays.read(deck.section("SOLUTION"), STATE_ARRAYS)
    curves = Curves(regions.fluids, regions.saturation, end_points)
    if (equil := deck.last("SOLUTION", "EQUIL")) is None:
        return _given(deck, rock, regions, curves, units), end_points
    if given := [name for name in sorted(STATE_ARRAYS) if name in rock.arrays]:
        raise StudyError.at(equil.place, f"EQUIL and {given[0]} both give the initial state")
    state = _at_rest(deck, equil, rock, regions, curves, units)
    pressure, water, gas, dissolved, vaporized, stretch = state[:6]
    mixtures = np.moveaxis(state[6:], 0, -1) if len(state) > 6 else None
    if end_points:
        pcow = replace(end_points.pcow, factor=end_points.pcow.factor * stretch)
        end_points = replace(end_points, pcow=pcow)
    wet = regions.fluids[0].wet_gas is not None
    initial = InitialState(pressure, water, gas, dissolved, vaporized if wet else None, mixtures)
    return initial, end_points


def _given(
    deck: Assembly, rock: Rock, regions: Regions, curves: Curves, units: DeckUnits
) -> InitialState:
    arrays, active, fluid = rock.arrays, rock.grid.active, regions.fluids[0]
    section = deck.sections["SOLUTION"][0].place

    def checked(name: str, highest: Floats | float, rule: str, wanted: object = True) -> Floats:
        if not wanted:
            return np.zeros(active.shape)
        values = arrays[name]
        arrays.require(name, ~active | ((values >= 0) & (values <= highest)), rule, section)
        return np.where(active, values, values[active].mean())

    pressure = checked("PRESSURE", np.inf, "must not be negative") * units.pressure
    water = checked("SWAT", 1, "must lie in 0..1", fluid.has_water)
    gas = checked("SGAS", 1 + 1e-9 - water, "must lie between 0 and 1 - SWAT", fluid.gas)
    dissolved = checked("RS", np.inf, "must not be negative", deck.last("RUNSPEC", "DISGAS"))
    most = by_region(saturated_oil, regions.fluids, regions.pvt, pressure)
    dissolved = np.where(gas > 0, most, np.minimum(dissolved * units.gas / units.liquid, most))
    if fluid.wet_gas is None:
        return InitialState(pressure, water, gas, dissolved)
    vaporized = checked("RV", np.inf, "must not be negative") * units.liquid / units.gas
    pcog = curves.of("pcog", np.arange(gas.size))(gas.ravel()).reshape(gas.shape)
    most = by_region(saturated_gas, regions.fluids, regions.pvt, pressure + pcog)
    vaporized = np.where(1 - water - gas > 1e-9, most, np.minimum(vaporized, most))
    return InitialState(pressure, water, gas, dissolved, vaporized)


def _at_rest(
    deck: Assembly, equil: Keyword, rock: Rock, regions: Regions, curves: Curves, units: DeckUnits
) -> Floats:
    """Oil pressure, Sw, Sg, Rs, Rv, the stretch of capillary pressure and any mole fractions."""
    arrays, grid, records = rock.arrays, rock.grid, equil_records(equil)
    numbers = arrays.regions("EQLNUM", grid.active, equil.place)
    if (lacking := grid.active & (numbers >= len(records))).any():
        cell = first_cell(lacking)
        message = (
            f"EQLNUM is {numbers[cell] + 1} in {cell_name(cell)}, but EQUIL has no such record"
        )
        raise StudyError.at(arrays.place("EQLNUM", cell) or equil.place, message)
    wanted = (
        arrays.checked("SWATINIT", grid.active, equil.place, 1) if "SWATINIT" in arrays else None
    )
    composition = regions.fluids[0].composition
    state = np.zeros((6 + (composition.oil.size if composition else 0), grid.active.size))
    # An inactive cell of a corner-point grid may lie at any depth.
    placed = grid.active | (grid.corners is None)
    for region in np.unique(numbers).tolist():
        cells = np.flatnonzero(placed & (numbers == region))
        # As in Flow, the region's first cell chooses the fluid of its whole column.
        fluid = regions.fluids[regions.pvt[first_cell(grid.active & (numbers == region))]]
        column = read_equilibration(deck, records[region], region, fluid, units)
        with np.errstate(all="ignore"):
            state[:, cells] = _fill(column, records[region], curves, grid, cells, wanted)
        live = state[:, cells[grid.active.ravel()[cells]]]
        if not (np.isfinite(live).all() and (live[0] > 0).all()):
            message = "this record of EQUIL gives no positive pressure in some of its cells"
            raise StudyError.at(records[region].place, message)
    state[:, ~placed.ravel()] = state[:, placed.ravel()].mean(axis=1, keepdims=True)
    return state.reshape(-1, *grid.active.shape)


def _fill(
    column: Equilibration,
    record: Record,
    curves: Curves,
    grid: Grid,
    cells: Ints,
    wanted: Floats | None,
) -> list[Floats]:
    def at(chosen: Ints, depth: Floats) -> Floats:
        return balance(
            column, curves, chosen, depth, None if wanted is None else wanted.ravel()[chosen]
        )

    depth, height = grid.depth.ravel()[cells], grid.dz.ravel()[cells]
    found = at(cells, depth)
    nearest = np.minimum(np.abs(depth - column.water_contact), np.abs(depth - column.gas_contact))
    cut = grid.active.ravel()[cells] & (
        has_capillarity(curves.fluids) | (nearest < height / 2 - 1e-6)
    )
    slices = -item.integer() if (item := record[8]) else 5
    if cut.any() and slices:
        if item and not 0 < slices <= _MOST_SLICES:
            message = f"item 9 of EQUIL must lie in -{_MOST_SLICES}..0 for a contact within a cell"
            raise StudyError.at(item.place, message)
        offsets = (np.arange(2 * slices)[:, None] + 0.5) / (2 * slices) - 0.5
        sliced = at(cells[cut], depth[cut] + offsets * height[cut])
        found[:, cut] = sliced.mean(axis=1)
        found[-1, cut] = 1
        for stretch in sliced[-1]:  # Flow keeps the last that SWATINIT asks for
            found[-1, cut] = np.where(stretch == 1, found[-1, cut], stretch)
    water, gas, pressure, of_gas, stretch = found
    dissolved = column.dissolved(depth, pressure)
    if column.dissolved_gas:
        dissolved = np.where(gas > 0, saturated_oil(column.fluid, pressure), dissolved)
    has_oil = 1 - water - gas > 1e-12
    vaporized = np.where(
        has_oil, saturated_gas(column.fluid, of_gas), column.vaporized(depth, of_gas)
    )
    mixtures = () if (fractions := column.mixtures(depth)) is None else fractions.T
    return [pressure, water, gas, dissolved, vaporized, stretch, *mixtures]
