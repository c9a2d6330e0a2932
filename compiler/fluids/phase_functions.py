"""SWFN, SGFN, SOF2 and SOF3: the curves of SWOF and SGOF, in one table for each phase."""

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.eclipse.numbers import Numbers
from wagopt.compiler.fluids.saturation import capillary_pressure, require_rising_from_0
from wagopt.compiler.fluids.table import Table
from wagopt.compiler.plan.fluid import RelativePermeability

_DIGITS = 12  # 1 - 0.8 and 0.2 are one row


def against_oil(
    numbers: Numbers, oil: Numbers, phase: str, room: float, unit: float | None
) -> RelativePermeability:
    """`room` is the saturation that the phase and oil share."""
    saturation, own = f"{phase} saturation", f"kr{phase[0]}"
    table = Table(numbers, (saturation, own, "capillary pressure"), rows=2)
    require_rising_from_0(table, own)
    capillary = capillary_pressure(table, phase == "gas", unit)
    oil_saturation, oil_curve = _oil_curve(oil, phase)
    ends = table[saturation][[0, -1]]
    rows = np.append(table[saturation], np.clip(room - oil_saturation, *ends))
    rows = np.unique(rows.round(_DIGITS))
    beside = np.interp((room - rows).round(_DIGITS), oil_saturation, oil_curve)
    last = table[saturation] == ends[1]
    table.require(saturation, ~last | (beside[-1] == 0), "must end where oil no longer flows")
    if capillary is not None:
        capillary = np.interp(rows, table[saturation], capillary)
    own_curve = np.interp(rows, table[saturation], table[own])
    return RelativePermeability(rows, own_curve, beside, capillary)


def _oil_curve(numbers: Numbers, phase: str) -> tuple[Floats, Floats]:
    curve = f"kro{phase[0]}"
    curves = ("krow", "krog") if numbers.keyword.text == "SOF3" else (curve,)
    table = Table(numbers, ("oil saturation", *curves), rows=2)
    require_rising_from_0(table, curve)
    return table["oil saturation"], table[curve]
