"""SWOF, SGOF and SLGOF."""

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.eclipse.numbers import Numbers
from wagopt.compiler.fluids.table import Table
from wagopt.compiler.plan.fluid import RelativePermeability


def relative_permeability(numbers: Numbers, phase: str, unit: float | None) -> RelativePermeability:
    """`unit` is that of capillary pressure, or None where there may be none."""
    saturation, own, oil = f"{phase} saturation", f"kr{phase[0]}", f"kro{phase[0]}"
    table = Table(numbers, (saturation, own, oil, "capillary pressure"), rows=2)
    require_rising_from_0(table, own)
    _require_falling_to_0(table, oil)
    capillary = capillary_pressure(table, phase == "gas", unit)
    return RelativePermeability(
        table[saturation].copy(), table[own].copy(), table[oil].copy(), capillary
    )


def against_liquid(numbers: Numbers, unit: float | None) -> RelativePermeability:
    """SLGOF, which is SGOF from its last row to its first."""
    table = Table(numbers, ("liquid saturation", "krg", "krog", "capillary pressure"), rows=2)
    require_rising_from_0(table, "krog")
    _require_falling_to_0(table, "krg")
    capillary = capillary_pressure(table, False, unit)
    return RelativePermeability(
        (1 - table["liquid saturation"][::-1]).round(12),
        table["krg"][::-1].copy(),
        table["krog"][::-1].copy(),
        None if capillary is None else capillary[::-1].copy(),
    )


def require_rising_from_0(table: Table, curve: str) -> None:
    """As a phase's relative permeability does with its saturation, which is the first column."""
    for column in (table.columns[0], curve):
        _require_fractions(table, column)
    table.require_change(curve, np.diff(table[curve]) >= 0, "must not fall")
    table.require(curve, table[curve][:1] == 0, "must start at 0")


def capillary_pressure(table: Table, rising: bool, unit: float | None) -> Floats | None:
    column = "capillary pressure"
    if unit is None:
        rule = "must be 0 unless the model is a `deck`"
        table.require(column, table[column] == 0, rule)
    if unit is None or not table[column].any():
        return None
    changes = np.diff(table[column]) * (1 if rising else -1)
    table.require_change(column, changes >= 0, "must not fall" if rising else "must not rise")
    return table[column] * unit


def _require_falling_to_0(table: Table, curve: str) -> None:
    _require_fractions(table, curve)
    table.require_change(curve, np.diff(table[curve]) <= 0, "must not rise")
    last = np.arange(table[curve].size) == table[curve].size - 1
    table.require(curve, ~last | (table[curve] == 0), "must end at 0")


def _require_fractions(table: Table, column: str) -> None:
    table.require(column, (table[column] >= 0) & (table[column] <= 1), "must lie in 0..1")
