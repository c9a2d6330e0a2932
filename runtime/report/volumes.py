"""Volumes of simulations, regrouped by time, cycle and layer."""

from collections.abc import Sequence

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.economics import STREAMS
from wagopt.compiler.plan.fluid import PvtCurve
from wagopt.compiler.plan.schedule import Schedule
from wagopt.compiler.plan.stages import Probabilities
from wagopt.compiler.plan.wells import Well
from wagopt.runtime.display.units import stream_unit
from wagopt.runtime.report.tracks import alternating_wells, half_cycle_edges
from wagopt.runtime.simulate.protocol import Detail, Production

_WATER, _GAS = STREAMS.index("water_injected"), STREAMS.index("gas_injected")


def between(edges: Floats, days: Floats, volumes: Floats) -> Floats:
    """The (steps, streams) `volumes` of the steps between `days`, shared out between `edges`."""
    cumulative = np.vstack([np.zeros(volumes.shape[1]), volumes.cumsum(axis=0)])
    return np.diff([np.interp(edges, days, stream) for stream in cumulative.T]).T


def details(productions: Sequence[Production]) -> list[Detail]:
    """The detail of every simulation, or nothing if one lacks it."""
    found = [production.detail for production in productions if production.detail]
    return found if len(found) == len(productions) else []


def by_well(found: Sequence[Detail], weights: Probabilities = None) -> Floats:
    """(wells, streams): the ensemble's mean totals."""
    totals = [detail.well_volumes.sum(axis=0) for detail in found]
    return np.asarray(np.average(totals, axis=0, weights=weights))


def by_layer(
    wells: Sequence[Well], found: Sequence[Detail], weights: Probabilities = None
) -> Floats | None:
    """(wells, layers, streams): the ensemble's mean totals, if the simulator tells them."""
    layers = 1 + max(int(well.cells[:, 2].max(initial=0)) for well in wells)
    totals = np.zeros((len(found), len(wells), layers, len(STREAMS)))
    for own, detail in zip(totals, found, strict=True):
        if detail.connection_volumes is None:
            return None
        for total, well, volumes in zip(own, wells, detail.connection_volumes, strict=True):
            np.add.at(total, well.cells[:, 2], volumes)
    return np.asarray(np.average(totals, axis=0, weights=weights))


def cycle_volumes(
    plan: Plan, schedule: Schedule, productions: Sequence[Production], weights: Probabilities = None
) -> Floats:
    """(alternating wells, cycles, 2): the ensemble's mean water and gas injected."""
    wells = alternating_wells(schedule)
    halves = (half_cycle_edges(schedule, well) for well in wells)
    edges = [np.append(days[:-1:2], days[-1]) for days in halves]
    if plan.controls.cycle_days is not None:  # which leave out a pre-flush and chase water
        edges = [plan.controls.cycle_days] * len(wells)
    totals = np.zeros((len(productions), len(wells), max(days.size - 1 for days in edges), 2))
    for own, production, detail in zip(totals, productions, details(productions), strict=True):
        for total, well, cycles in zip(own, wells, edges, strict=True):
            injected = detail.well_volumes[:, well, [_WATER, _GAS]]
            total[: cycles.size - 1] += between(cycles, production.days, injected)
    return np.asarray(np.average(totals, axis=0, weights=weights))


def wag_ratio_basis(plan: Plan) -> tuple[float, str]:
    """What turns surface water per surface gas into the WAG ratio, and that ratio's unit."""
    reservoir = plan.realizations[0].reservoir
    if reservoir is None or reservoir.fluid.gas is None:
        water, gas = (stream_unit(STREAMS[stream], plan.units) for stream in (_WATER, _GAS))
        return gas.size / water.size, f"{water.name}/{gas.name} at the surface"
    active = reservoir.grid.active
    pressure = np.average(reservoir.initial.pressure[active], weights=reservoir.pore_volume[active])

    def shrinkage(curve: PvtCurve) -> float:
        return float(np.interp(pressure, curve.pressure, 1 / curve.volume_factor))

    factor = shrinkage(reservoir.fluid.gas) / shrinkage(reservoir.fluid.water)
    return factor, "reservoir volumes at the initial pressure"
