"""SWOF and SGOF."""

import numpy as np

from wagopt.compiler.eclipse.numbers import Numbers
from wagopt.compiler.fluids.table import Table
from wagopt.compiler.plan.fluid import RelativePermeability


def relative_permeability(numbers: Numbers, phase: str) -> RelativePermeability:
    saturation, own, oil = f"{phase} saturation", f"kr{phase[0]}", f"kro{phase[0]}"
    table = Table(numbers, (saturation, own, oil, "capillary pressure"), rows=2)
    require_rising_from_0(table, own)
    _require_fractions(table, oil)
    table.require_change(oil, np.diff(table[oil]) <= 0, "must not rise")
    last = np.arange(table[oil].size) == table[oil].size - 1
    table.require(oil, ~last | (table[oil] == 0), "must end at 0")
    require_no_capillarity(table)
    return RelativePermeability(table[saturation].copy(), table[own].copy(), table[oil].copy())


def require_rising_from_0(table: Table, curve: str) -> None:
    """As a phase's relative permeability does with its saturation, which is the first column."""
    for column in (table.columns[0], curve):
        _require_fractions(table, column)
    table.require_change(curve, np.diff(table[curve]) >= 0, "must not fall")
    table.require(curve, table[curve][:1] == 0, "must start at 0")


def require_no_capillarity(table: Table) -> None:
    table.require(
        "capillary pressure",
        table["capillary pressure"] == 0,
        "must be 0, as the built-in simulator has none (Flow can run it from a deck)",
    )


def _require_fractions(table: Table, column: str) -> None:
    table.require(column, (table[column] >= 0) & (table[column] <= 1), "must lie in 0..1")
