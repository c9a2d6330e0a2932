"""SWOF and SGOF."""

import numpy as np

from wagopt.compiler.eclipse.numbers import Numbers
from wagopt.compiler.fluids.table import Table
from wagopt.compiler.plan.fluid import RelativePermeability


def relative_permeability(numbers: Numbers, phase: str) -> RelativePermeability:
    saturation, own, oil = f"{phase} saturation", f"kr{phase[0]}", f"kro{phase[0]}"
    table = Table(numbers, (saturation, own, oil, "capillary pressure"), rows=2)
    for column in (saturation, own, oil):
        table.require(column, (table[column] >= 0) & (table[column] <= 1), "must lie in 0..1")
    table.require_change(own, np.diff(table[own]) >= 0, "must not fall")
    table.require_change(oil, np.diff(table[oil]) <= 0, "must not rise")
    table.require(own, table[own][:1] == 0, "must start at 0")
    last = np.arange(table[oil].size) == table[oil].size - 1
    table.require(oil, ~last | (table[oil] == 0), "must end at 0")
    table.require(
        "capillary pressure",
        table["capillary pressure"] == 0,
        "must be 0, as the built-in simulator has none (Flow can run it from a deck)",
    )
    return RelativePermeability(table[saturation].copy(), table[own].copy(), table[oil].copy())
