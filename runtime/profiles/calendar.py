"""Days as dates, where a study has a first day."""

import math
from datetime import date, timedelta

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan import Plan
from wagopt.dsl.units import YEAR


def date_of(start: date, day: float) -> date:
    """The date on which a moment falls. Rounding does not make midnight the day before."""
    return start + timedelta(days=int(day + 1e-3))


def moment(start: date | None, day: float) -> str:
    return str(date_of(start, day)) if start else f"day {day:,.0f}"


def time_from_start(start: date | None, day: float) -> str:
    """Such as `3.2 years (2034-03)`."""
    if day in (0, math.inf):
        return "never" if day else "at once"
    span = f"{day / YEAR:.1f} years" if day >= YEAR else f"{day:.0f} days"
    return span + (f" ({date_of(start, day):%Y-%m})" if start else "")


def years(plan: Plan) -> tuple[list[int], Floats]:
    """Calendar years, or without a start the project's own from 1; and their edges in days."""
    start, lifetime = plan.start, float(plan.controls.step_days[-1])
    if start is None:
        first, inner = 1, np.arange(YEAR, lifetime, YEAR)
    else:
        first, later = start.year, range(start.year + 1, date_of(start, lifetime).year + 1)
        inner = np.array([(date(year, 1, 1) - start).days for year in later], dtype=np.float64)
    edges = np.array([0.0, *inner[inner < lifetime - 1e-3], lifetime])
    return list(range(first, first + edges.size - 1)), edges
