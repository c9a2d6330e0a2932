"""THPRES: the pressure difference that flow between two equilibration regions must overcome."""

import numpy as np

from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.deck.model.grid.rock import Rock
from wagopt.compiler.fluids import properties
from wagopt.compiler.fluids.curves import Curves
from wagopt.compiler.plan.reservoir import Connections, InitialState, Regions
from wagopt.compiler.reservoir.hydrostatic import GRAVITY
from wagopt.compiler.reservoir.links import strides
from wagopt.dsl.diagnostics import StudyError

_TRACE = 1e-12  # of relative permeability: what rounding leaves at an end point


def read_thresholds(
    deck: Assembly, rock: Rock, regions: Regions, curves: Curves, initial: InitialState, unit: float
) -> tuple[Floats | None, Connections | None]:
    """By face, and the other connections with theirs."""
    if not (records := deck.records("THPRES", "SOLUTION")):
        return None, rock.connections
    if not (options := deck.last("RUNSPEC", "EQLOPTS")) or not any(options.record.items):
        raise StudyError.at(records[0].keyword.place, "THPRES needs the option THPRES in EQLOPTS")
    grid, others = rock.grid, rock.connections
    axis, first = np.nonzero(rock.transmissibility.reshape(3, -1))
    pairs = np.array([first, first + np.array(strides(grid))[axis]])
    pairs = np.hstack([pairs, others.cells.T]) if others else pairs
    numbers = rock.arrays.regions("EQLNUM", grid.active, deck.place).ravel()[pairs] + 1
    across = np.flatnonzero(numbers[0] != numbers[1])
    low, high = np.sort(numbers[:, across], axis=0)
    thresholds = np.zeros(pairs.shape[1])
    for record in records:
        one, other = sorted(record.required(at, "region").integer() for at in (0, 1))
        if not (chosen := across[(low == one) & (high == other)]).size:
            continue
        if record[2]:
            thresholds[chosen] = record.not_negative(2, "pressure") * unit
        else:
            thresholds[chosen] = _largest_drive(
                pairs[:, chosen], grid.depth, regions, curves, initial
            )
    if not thresholds.any():
        return None, others
    faces = np.zeros_like(rock.transmissibility)
    faces.reshape(3, -1)[axis, first] = thresholds[: first.size]
    if others:
        others = Connections(others.cells, others.transmissibility, thresholds[first.size :])
    return faces, others


def _largest_drive(
    pairs: Ints, depth: Floats, regions: Regions, curves: Curves, initial: InitialState
) -> float:
    """The default: the largest potential difference of a phase that could flow on day 0."""
    near, far = (_phases(cells, regions, curves, initial) for cells in pairs)
    depth_change = depth.ravel()[pairs[1]] - depth.ravel()[pairs[0]]
    largest = 0.0
    for (pressure, density, mobile), (beyond, its_density, its_mobile) in zip(
        near, far, strict=True
    ):
        drive = pressure - beyond + GRAVITY * (density + its_density) / 2 * depth_change
        largest = max(
            largest, np.abs(drive)[np.where(drive > 0, mobile, its_mobile)].max(initial=0)
        )
    return largest


def _phases(
    cells: Ints, regions: Regions, curves: Curves, initial: InitialState
) -> list[tuple[Floats, Floats, Flags]]:
    """For each phase: its pressure, its density, and whether it is mobile."""
    pressure, water, gas, dissolved = (
        values.ravel()[cells]
        for values in (
            initial.pressure,
            initial.water_saturation,
            initial.gas_saturation,
            initial.dissolved_gas,
        )
    )
    tables = regions.fluids, regions.pvt.ravel()[cells]
    pcow = curves.of("pcow", cells)
    of_water = pressure - pcow(water)
    density = properties.by_region(properties.water_density, *tables, of_water)
    phases = [(of_water, density, curves.of("krw", cells)(water) > _TRACE)]
    mobile = curves.of("krow", cells)(water + gas) > _TRACE
    if regions.fluids[0].gas:
        of_gas = pressure + curves.of("pcog", cells)(gas)
        vaporized = (
            0 * gas if initial.vaporized_oil is None else initial.vaporized_oil.ravel()[cells]
        )
        density = properties.by_region(properties.gas_density, *tables, of_gas, vaporized)
        phases.append((of_gas, density, curves.of("krg", cells)(gas) > _TRACE))
        connate = pcow.ends[0]
        beside_gas = curves.of("krog", cells)(gas + water - connate) > _TRACE
        mobile = (mobile & ((water > connate) | (gas == 0))) | (beside_gas & (gas > 0))
    density = properties.by_region(properties.oil_density, *tables, pressure, dissolved)
    return [*phases, (pressure, density, mobile)]
