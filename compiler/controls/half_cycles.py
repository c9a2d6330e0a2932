"""Which fluid an injector takes when, as the rows of a controls file have it."""

import numpy as np

from wagopt.compiler.arrays import Flags, Floats
from wagopt.compiler.controls.rows import INJECTS_GAS, Row
from wagopt.dsl.diagnostics import StudyError


def injects_gas(rows: list[Row], days: Floats, planned: Flags, name: str, free: bool) -> Flags:
    """For each period. `rows` are the injector's own, valves aside.

    They may differ from what the study `planned` only if its switches are `free` to move.
    """
    targets = [row for row in rows if row.control != "half_cycle"]
    half_cycles = [row for row in rows if row.control == "half_cycle"]
    _check_half_cycles(half_cycles, days, name)
    # Rows of `half_cycle` alternate from the study's first fluid.
    claims = [(row, bool(planned[0]) == (n % 2 == 0)) for n, row in enumerate(half_cycles)]
    claims += [(row, INJECTS_GAS[row.control]) for row in targets if row.control in INJECTS_GAS]
    gas = planned.copy()
    for row, fluid in reversed(claims) if free else ():
        gas[row.periods(days)] = fluid
    for row, fluid in claims:
        at = row.periods(days)
        if (wrong := gas[at] != fluid).any():
            day, alternating = days[at][wrong.argmax()], planned.any() and not planned.all()
            raise StudyError.at(
                row.place("control"),
                f"{name} injects {'water' if fluid else 'gas'} on day {day:g}",
                "only `vary half_cycle` lets switches move" if alternating and not free else None,
            )
    covered = np.zeros_like(gas)
    for row in targets:
        covered[row.periods(days)] = True
    if (gas != planned).any() and not covered.all():
        raise StudyError.at(
            rows[0].place("well"),
            f"the half-cycles of {name} differ from the study's, "
            f"but leave a gap at day {days[covered.argmin()]:g}",
            "give its rates or pressures for the whole lifetime",
        )
    return gas


def _check_half_cycles(rows: list[Row], days: Floats, name: str) -> None:
    if rows and (rows[0].start, rows[-1].end) != (0, days[-1]):
        message = f"the `half_cycle` rows of {name} must run from day 0 to the end of the lifetime"
        raise StudyError.at(rows[0].place("control"), message)
    for row in rows:
        if abs(row.value - (row.end - row.start)) > 1e-4:
            message = f"this half-cycle lasts {row.end - row.start:g} days by its start and end"
            raise StudyError.at(row.place("value"), message)
