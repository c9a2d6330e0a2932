"""Limits on what all injectors together may take."""

from collections.abc import Sequence

import numpy as np

from wagopt.compiler.arrays import Ints
from wagopt.compiler.controls.assignments import WellControls, targets_of
from wagopt.compiler.plan.layout import FieldLimit
from wagopt.compiler.plan.schedule import Mode
from wagopt.compiler.plan.wells import Well
from wagopt.compiler.problems import Problems
from wagopt.dsl.study.controls import ControlsBlock, Fix, Vary


def lowest(statement: Vary | Fix) -> float:
    return statement.low if isinstance(statement, Vary) else statement.value


def highest(statement: Vary | Fix) -> float:
    return statement.high if isinstance(statement, Vary) else statement.value


def starting(statement: Vary | Fix) -> float:
    return statement.start if isinstance(statement, Vary) else statement.value


def field_limits(
    block: ControlsBlock,
    wells: Sequence[Well],
    assigned: list[WellControls],
    modes: Ints | None,
    problems: Problems,
) -> tuple[FieldLimit, ...]:
    """`modes`, by step and well, tell which injectors take a fluid at once. Else all may."""
    limits = []
    for fluid, mode in (("gas", Mode.GAS_RATE), ("water", Mode.WATER_RATE)):
        setting = f"max_{fluid}_injection"
        rate: float | None = getattr(block, setting)
        if rate is None:
            continue
        place = block.place(setting)
        statements = {
            n: controls[fluid] for n, controls in enumerate(assigned) if fluid in controls
        }
        on_pressure = [n for n, statement in statements.items() if statement.control == "bhp"]
        floor, starts = np.zeros((2, len(wells)))
        floor[list(statements)] = [lowest(statement) for statement in statements.values()]
        starts[list(statements)] = [starting(statement) for statement in statements.values()]
        at_once = np.ones((1, len(wells))) if modes is None else modes == mode
        least, start = (at_once @ floor).max(), (at_once @ starts).max()
        following = [
            well.name
            for well, controls in zip(wells, assigned, strict=True)
            if not targets_of(controls) and any(fluid == own for _, own in well.deck_periods)
        ]
        if following:
            message = f"`{setting}` cannot be kept while {following[0]} follows the deck"
            problems.error(place, message, f"`vary` or `fix` its `{fluid}_rate`")
        elif not statements:
            problems.warn(place, f"`{setting}` has no effect, as no {fluid} is injected")
        elif on_pressure:
            problems.error(
                place,
                f"`{setting}` cannot be kept while {wells[on_pressure[0]].name} is on `bhp`",
                f"control it by `{fluid}_rate`, with `max_bhp` as its pressure limit",
            )
        elif least > rate * (1 + 1e-12):
            problems.error(
                place,
                f"the injectors' lowest {fluid} rates add up to "
                f"{least / rate:.3g} times this limit",
            )
        elif start > rate * (1 + 1e-12):
            problems.warn(
                place,
                f"the starting {fluid} rates add up to {start / rate:.3g} times this limit, "
                "and are scaled down to it",
            )
        limits.append(FieldLimit(mode, rate, floor))
    return tuple(limits)
