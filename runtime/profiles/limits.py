"""Which limits hold the field back, and when."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.economics import Economics
from wagopt.compiler.plan.schedule import FOLLOW, Mode, Schedule
from wagopt.dsl.units import Dimension
from wagopt.runtime.display.units import number, unit_of
from wagopt.runtime.profiles.calendar import moment
from wagopt.runtime.profiles.forecast import Forecast, running_total
from wagopt.runtime.result import BINDING, LimitResult
from wagopt.runtime.simulate.cash_flow import interval_of
from wagopt.runtime.simulate.facilities import facility_rates
from wagopt.runtime.simulate.protocol import Production

_AT_PRESSURE = 1e-3  # a well within this share of its pressure limit is on it
_PERIODS_NAMED = 4


@dataclass(frozen=True, eq=False)
class Binding:
    """One limit through time."""

    limit: str  # as a study would say it
    days: Floats
    share: Floats  # of the realizations in which it binds, in each step

    def result(self, plan: Plan) -> LimitResult:
        """Its periods are those in which it binds in half the realizations, or else in any."""
        most = self.share >= 0.5 - 1e-9
        binds = most if most.any() else self.share > 0
        periods = self.days[np.flatnonzero(np.diff(binds, prepend=False, append=False))]
        spans = [
            f"{moment(plan.start, a)} to {moment(plan.start, b)}" for a, b in periods.reshape(-1, 2)
        ]
        if len(spans) > _PERIODS_NAMED:
            first, last = (moment(plan.start, day) for day in periods[[0, -1]])
            spans = [f"{len(spans)} periods between {first} and {last}"]
        when = ", ".join(spans) + ("" if most.any() else ", in fewer than half the realizations")
        return LimitResult(
            limit=self.limit,
            share_of_life=float(self.share @ np.diff(self.days) / self.days[-1]),
            when=when if spans else "never",
        )


def bindings(forecast: Forecast, schedule: Schedule) -> list[Binding]:
    """Every limit of the field, and those of the wells that ever bind."""
    plan, days = forecast.plan, forecast.days

    def through_time(each: list[dict[str, Flags]]) -> Iterator[Binding]:
        for limit in each[0]:
            bound = [
                np.diff(running_total(days, own.days, flags[limit] * np.diff(own.days)))
                for own, flags in zip(forecast.productions, each, strict=True)
            ]
            yield Binding(limit, days, forecast.mean(bound / np.diff(days)).round(9))

    field = through_time([dict(_of_field(plan, schedule, *member)) for member in forecast])
    wells = through_time([dict(_of_wells(plan, schedule, own)) for own in forecast.productions])
    return [*field, *(binding for binding in wells if binding.share.any())]


def _of_field(
    plan: Plan, schedule: Schedule, production: Production, economics: Economics
) -> Iterator[tuple[str, Flags]]:
    limits = plan.facilities.limits if plan.facilities else {}
    rates = facility_rates(production, economics)
    for limit in plan.controls.layout.limits:
        name = "max_gas_injection" if limit.mode == Mode.GAS_RATE else "max_water_injection"
        asked = (schedule.target * (schedule.mode == limit.mode)).sum(axis=1)
        limits[name], rates[name] = limit.rate, asked[_periods(schedule, production)]
    for name, most in limits.items():
        gas = "gas" in name or "co2" in name
        dimension = Dimension.GAS_RATE if gas else Dimension.LIQUID_RATE
        yield f"{name} = {_shown(most, dimension, plan)}", rates[name] >= (1 - BINDING) * most


def _of_wells(
    plan: Plan, schedule: Schedule, production: Production
) -> Iterator[tuple[str, Flags]]:
    """A well that the study gives a rate, and that its pressure limit keeps from reaching it."""
    if production.detail is None:
        return
    on_rate = ~np.isin(schedule.mode[_periods(schedule, production)], (Mode.BHP, FOLLOW))
    for well, bhp, rated in zip(plan.wells, production.detail.bhp.T, on_rate.T, strict=True):
        if np.isfinite(well.bhp_limit):
            setting = "max_bhp" if well.injector else "min_bhp"
            limit = _shown(well.bhp_limit, Dimension.PRESSURE, plan)
            held = np.abs(bhp - well.bhp_limit) <= _AT_PRESSURE * well.bhp_limit
            yield f"{setting} = {limit} of {well.name}", rated & held


def _periods(schedule: Schedule, production: Production) -> Ints:
    """The schedule's period for each time step."""
    return interval_of(schedule.days, (production.days[:-1] + production.days[1:]) / 2)


def _shown(value: float, dimension: Dimension, plan: Plan) -> str:
    unit = unit_of(dimension, plan.units)
    return f"{number(value / unit.size)} {unit.name}"
