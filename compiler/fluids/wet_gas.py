"""PVTG."""

import numpy as np

from wagopt.compiler.eclipse.numbers import Numbers
from wagopt.compiler.eclipse.units import DeckUnits
from wagopt.compiler.fluids.properties import extended
from wagopt.compiler.fluids.table import Table
from wagopt.compiler.plan.fluid import PvtCurve, WetGas
from wagopt.dsl.diagnostics import StudyError

_COLUMNS = ("Rv", "volume factor", "viscosity")


def wet_gas(records: list[Numbers], units: DeckUnits) -> tuple[PvtCurve, WetGas]:
    """Gas with no rows below its saturated Rv borrows their shape from the next with some."""
    if len(records) < 2:
        raise StudyError.at(records[0].keyword.place, "PVTG needs two records or more")
    branches = []
    for index, record in enumerate(records):
        table = Table(record, _COLUMNS, rows=1, start=1, falling=True)
        table.require("Rv", table["Rv"] >= 0, "must not be negative")
        for column in _COLUMNS[1:]:
            table.require(column, table[column] > 0, "must be positive")
        rising = record.values[:1] > (records[index - 1].values[0] if index else 0)
        record.require(rising, "pressure in PVTG must be positive, and rise from record to record")
        branches.append(table.values)
    if len(branches[-1]) < 2:
        raise StudyError.at(
            records[-1].place(0), "the last record of PVTG needs a row below its saturated Rv"
        )
    for index in reversed(range(len(branches))):
        if len(point := branches[index]) == 1:
            model = branches[index + 1]
            ratios = point[:, 1:] * model[:, 1:] / model[0, 1:]
            branches[index] = np.column_stack([point[0, 0] + (model[:, 0] - model[0, 0]), ratios])
    most, factor, viscosity = np.array([branch[0] for branch in branches]).T
    shares = np.concatenate([branch[:, 0] / (branch[0, 0] or 1) for branch in branches])
    fraction = np.unique(np.append(shares, [0, 1]).clip(0, 1).round(6))
    size = units.liquid / units.gas
    inverse, over_viscosity = np.zeros((2, len(branches), fraction.size))
    for row, (vaporized, factors, viscosities) in enumerate(branch[::-1].T for branch in branches):
        at = fraction * most[row]
        inverse[row] = extended(at, vaporized, 1 / (factors * size))
        over_viscosity[row] = extended(at, vaporized, 1 / (factors * size * viscosities))
    pressure = np.array([record.values[0] for record in records]) * units.pressure
    saturated = PvtCurve(pressure, factor * size, viscosity.copy())
    return saturated, WetGas(most * size, fraction, inverse, over_viscosity)
