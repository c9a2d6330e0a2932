"""A Schedule as keywords of the SCHEDULE section, from day 0 on."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from wagopt.compiler.eclipse.time_steps import steps_between
from wagopt.compiler.eclipse.units import UNITS
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.deck import Bore, Case, Passage, ReportStep
from wagopt.compiler.plan.schedule import FOLLOW, Mode, Schedule
from wagopt.runtime.simulate.flow.facilities import group_controls, guide_rates
from wagopt.runtime.simulate.flow.report_days import TICK, on_ticks, report_days
from wagopt.runtime.simulate.flow.syntax import array, comment, records
from wagopt.runtime.simulate.flow.targets import Rows, Targets
from wagopt.runtime.simulate.flow.valves import Valves

_ORDER = ("WPIMULT", "UDQ", "WCONPROD", "WCONINJE", "WELTARG", "WECON", "WTEST")


@dataclass(frozen=True, eq=False)
class _Wellhead:
    index: int  # in the Plan
    bore: Bore
    fluids: tuple[str, ...]  # that it can inject; a producer's is empty
    targets: Targets
    valves: Valves


def follows_deck(schedule: Schedule) -> bool:
    return bool((schedule.mode == FOLLOW).all())


def schedule_passages(plan: Plan, case: Case, schedule: Schedule) -> list[Passage]:
    """On each day the deck's own keywords, then the study's valves and targets."""
    steps = {step.day: step for step in (case.own_steps if follows_deck(schedule) else case.steps)}
    wells = list(_wellheads(plan, case))
    deck_days = np.union1d(list(steps), case.next_day)
    ours = on_ticks(schedule.days, deck_days)
    # WELPI would cancel a valve, so the valve closes in just after it has acted.
    valved = {well.bore.name for well in wells if well.valves}
    delayed = [day + TICK for day, step in steps.items() if step.rescaled & valved]
    eventful = [day for day, step in steps.items() if step != ReportStep(day)]
    edges = np.union1d(ours, [*eventful, *on_ticks(np.array(delayed), deck_days)])
    edges = edges[edges <= ours[-1]]
    reports = np.union1d(edges, report_days(plan, deck_days))

    passages = []
    guided: set[str] = set()
    for start, end in pairwise(edges):
        step = steps.get(start, ReportStep(start))
        period = int(np.searchsorted(schedule.days[1:-1], (start + end) / 2))
        rows: Rows = defaultdict(list)
        opened = [w.valves.set(None) for w in wells if w.bore.name in step.recompleted]
        own = _with_injectors_ready(step, {well.bore.name: well.targets for well in wells})
        for well in wells:
            well.targets.follow(step)
            if well.bore.first_day <= start:
                _operate(well, schedule, period, step, rows)
        passages.append(Passage("", "\n" + comment(f"Day {start:g} to {end:g}")))
        passages.append(records("WPIMULT", (row for rows in opened for row in rows)))
        passages += own
        passages += [records(keyword, rows[keyword]) for keyword in _ORDER]
        new = [w.bore.name for w in wells if not w.fluids and w.bore.first_day <= start]
        passages.append(guide_rates(plan, [name for name in new if name not in guided]))
        guided.update(new)
        passages += group_controls(plan) if start == edges[0] else []
        passages.append(
            array("TSTEP", steps_between(reports[(reports >= start) & (reports <= end)]))
        )
    return passages


def _with_injectors_ready(step: ReportStep, targets: dict[str, Targets]) -> list[Passage]:
    """The deck's passages, with each additive's wells made injectors before it."""
    before: defaultdict[int, Rows] = defaultdict(lambda: defaultdict(list))
    for additive in step.additives:
        targets[additive.well].prepare_for(additive, before[additive.passage])
    passages = list(step.passages)
    for at in sorted(before, reverse=True):
        passages.insert(at, records("WCONINJE", before[at]["WCONINJE"]))
    return passages


def _operate(
    well: _Wellhead, schedule: Schedule, period: int, step: ReportStep, rows: Rows
) -> None:
    at = period, well.index
    if well.bore.name not in step.rescaled:
        rows["WPIMULT"] += well.valves.set(schedule.valves[at])
    if schedule.mode[at] == FOLLOW:
        return
    fluid = "GAS" if schedule.injects_gas[at] else "WATER"
    if well.fluids and fluid not in well.fluids:
        well.targets.shut(well.fluids[0], rows)
    else:
        mode, target = Mode(schedule.mode[at]), float(schedule.target[at])
        well.targets.hold(mode, target, fluid if well.fluids else "", well.valves.all_shut, rows)


def _wellheads(plan: Plan, case: Case) -> Iterator[_Wellhead]:
    for index, (well, bores) in enumerate(zip(plan.wells, case.bores, strict=True)):
        fluids: list[tuple[str, ...]] = [("WATER",), ("GAS",)]
        if len(bores) == 1:
            fluids = [("WATER", "GAS") if well.injector else ()]
        for bore, own in zip(bores, fluids, strict=True):
            targets = Targets(well, bore.name, UNITS[plan.units], case)
            yield _Wellhead(index, bore, own, targets, Valves(well, bore))
