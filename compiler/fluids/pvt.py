"""Volume factors and viscosities: PVDO, PVDG, PVTO, and the one-line PVTW and PVCDO."""

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.eclipse.numbers import Numbers
from wagopt.compiler.eclipse.units import DeckUnits
from wagopt.compiler.fluids.table import Table
from wagopt.compiler.plan.fluid import PvtCurve
from wagopt.dsl.diagnostics import StudyError

_COLUMNS = ("pressure", "volume factor", "viscosity")
_SAMPLED_PRESSURES = np.linspace(0.0, 1500.0, 31)  # bar


def tabulated(
    numbers: Numbers, units: DeckUnits, volume_unit: float = 1, rows: int = 2, start: int = 0
) -> PvtCurve:
    table = Table(numbers, _COLUMNS, rows, start)
    for column in _COLUMNS[1:]:
        table.require(column, table[column] > 0, "must be positive")
    table.require("pressure", table["pressure"] >= 0, "must not be negative")
    table.require_change("volume factor", np.diff(table["volume factor"]) <= 0, "must not rise")
    return PvtCurve(
        table["pressure"] * units.pressure,
        table["volume factor"] * volume_unit,
        table["viscosity"].copy(),
    )


def constant_compressibility(numbers: Numbers, units: DeckUnits, defaults: Floats) -> PvtCurve:
    """PVTW or PVCDO, by Eclipse's second-order expansion about the reference pressure."""
    names = ("reference pressure", "volume factor", "compressibility", "viscosity", "viscosibility")
    reference, factor, compressibility, viscosity, viscosibility = single_row(
        numbers, names, defaults, positive=("volume factor", "viscosity"), signed=("viscosibility",)
    )
    excess = _SAMPLED_PRESSURES / units.pressure - reference
    with np.errstate(all="ignore"):
        x, y = compressibility * excess, (compressibility - viscosibility) * excess
        factors = factor / (1 + x + x * x / 2)
        viscosities = factor * viscosity / (1 + y + y * y / 2) / factors
    if x[0] <= -1 or not np.isfinite(viscosities).all():  # past -1 the expansion turns back
        raise StudyError.at(
            numbers.place(2), f"{numbers.keyword.text} is too compressible for a liquid"
        )
    return PvtCurve(_SAMPLED_PRESSURES, factors, viscosities)


def single_row(
    numbers: Numbers,
    names: tuple[str, ...],
    defaults: Floats,
    positive: tuple[str, ...] = (),
    signed: tuple[str, ...] = (),
) -> list[float]:
    """One value for each name. A default of NaN means that there is none."""
    keyword, row = numbers.keyword.text, []
    for index, name in enumerate(names):
        written = numbers.values[index : index + 1]
        if written.size == 0 or np.isnan(written[0]):
            if np.isnan(defaults[index]):
                message = f"{keyword} needs its {name} as item {index + 1}"
                raise StudyError.at(numbers.place(index), message)
            written = defaults[index : index + 1]
        elif name in positive:
            numbers.require(written > 0, f"{name} in {keyword} must be positive", index)
        elif name not in signed:
            numbers.require(written >= 0, f"{name} in {keyword} must not be negative", index)
        row.append(float(written[0]))
    return row


def live_oil(records: list[Numbers], units: DeckUnits) -> tuple[Floats, tuple[PvtCurve, ...]]:
    """PVTO. Oil with no rows above its bubble point borrows their shape from the next with some."""
    curves = [tabulated(record, units, rows=1, start=1) for record in records]
    for index, record in enumerate(records):
        record.require(record.values[:1] >= 0, "Rs in PVTO must be 0 or more")
        if index:
            rising = record.values[:2] > records[index - 1].values[:2]
            record.require(rising[:1], "Rs in PVTO must rise from record to record")
            record.require(rising[1:], "the bubble point in PVTO must rise with Rs", 1)
    if curves[-1].pressure.size < 2:
        raise StudyError.at(
            records[-1].place(0),
            "the last record of PVTO needs a row above its bubble point",
            "add a higher pressure with its volume factor and viscosity before the `/`",
        )
    for index in reversed(range(len(curves))):
        if curves[index].pressure.size == 1:
            point, model = curves[index], curves[index + 1]
            curves[index] = PvtCurve(
                point.pressure + (model.pressure - model.pressure[0]),
                point.volume_factor * (model.volume_factor / model.volume_factor[0]),
                point.viscosity * (model.viscosity / model.viscosity[0]),
            )
    dissolved = np.array([record.values[0] for record in records]) * units.gas / units.liquid
    return dissolved, tuple(curves)
