"""The formulas of OPERATE and OPERATER."""

from collections.abc import Callable

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.deck.keyword import beyond_builtin
from wagopt.compiler.eclipse.items import Record
from wagopt.dsl.diagnostics import StudyError

# Of the target's old values, the source's, and the record's two constants.
_FORMULAS: dict[str, Callable[[Floats, Floats, float, float], Floats]] = {
    "COPY": lambda old, x, a, b: x,
    "ABS": lambda old, x, a, b: np.abs(x),
    "MULTX": lambda old, x, a, b: a * x,
    "ADDX": lambda old, x, a, b: a + x,
    "MULTA": lambda old, x, a, b: a * x + b,
    "MINLIM": lambda old, x, a, b: np.maximum(a, x),
    "MAXLIM": lambda old, x, a, b: np.minimum(a, x),
    "MULTIPLY": lambda old, x, a, b: old * x,
    "POLY": lambda old, x, a, b: old + a * x**b,
    "MULTP": lambda old, x, a, b: a * x**b,
    "SLOG": lambda old, x, a, b: 10 ** (a + b * x),
    "LOG10": lambda old, x, a, b: np.log10(x),
    "LOGE": lambda old, x, a, b: np.log(x),
    "INV": lambda old, x, a, b: 1 / x,
}
_IN_ANY_UNIT = ("COPY", "ABS", "MULTX", "ADDX", "MULTA", "MINLIM", "MAXLIM")
_WITH_UNITS = ("PERM", "TRAN", "PORV", "MINPVV", "PC", "PRESSURE", "RS", "RV", "D", "TOPS")


def operate(
    record: Record, first: int, target: tuple[str, Floats], source: tuple[str, Floats]
) -> Floats:
    """`first` is the item that names the formula. Each array comes with its name."""
    item = record.required(first, "formula")
    if (name := item.text.upper()) not in _FORMULAS:
        raise StudyError.at(item.place, f"{record.keyword.text} has no formula {name}")
    ours, theirs = (
        next((unit for unit in _WITH_UNITS if array.startswith(unit)), None)
        for array, _ in (target, source)
    )
    # Flow works these out in SI units, and Eclipse in the deck's.
    if theirs != (ours if name in _IN_ANY_UNIT else None) or (
        ours and name not in (*_IN_ANY_UNIT, "MULTIPLY")
    ):
        what = f"{name} of {source[0]} into {target[0]}, which depends on their units"
        raise beyond_builtin(item.place, f"{what} ({record.keyword.text})")
    a, b = (record.number(first + at, "constant", 0) for at in (2, 3))
    with np.errstate(all="ignore"):
        values = _FORMULAS[name](target[1], source[1], a, b)
    return np.where(np.isfinite(values), values, np.nan)
