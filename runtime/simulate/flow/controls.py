"""A Schedule as keywords of the SCHEDULE section, from day 0 on."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.eclipse.units import UNITS
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.deck import Bore, Case, Cell
from wagopt.compiler.plan.schedule import Mode, Schedule
from wagopt.compiler.plan.wells import Well
from wagopt.runtime.simulate.flow.syntax import array, comment, number, records

# Flow keeps time in whole seconds and reports it in single precision. Multiples of 675 s are
# exact in both, so a thousand steps still end on the last day.
TICK = 1 / 128  # days
_LONGEST_STEP = 30.0  # days
_FEWEST_STEPS = 48
_SHUT_VALVE = 1e-9
# The mode's name in WCONPROD, and how many defaulted items stand before its target.
_PRODUCER_MODES = {
    Mode.OIL_RATE: ("ORAT", 0),
    Mode.WATER_RATE: ("WRAT", 1),
    Mode.GAS_RATE: ("GRAT", 2),
    Mode.LIQUID_RATE: ("LRAT", 3),
    Mode.BHP: ("BHP", 5),
}
_ORDER = ("WELOPEN", "WPIMULT", "WCONPROD", "WELTARG", "WCONINJE", "WECON", "WTEST")

Rows = defaultdict[str, list[str]]


def on_ticks(days: Floats) -> Floats:
    return np.unique(np.round(days / TICK)) * TICK


def schedule_text(plan: Plan, case: Case, schedule: Schedule) -> str:
    """Controls, valves and time steps, with the deck's own later changes on their days."""
    lifetime = schedule.days[-1]
    changes: defaultdict[float, str] = defaultdict(str)
    for day, passages in case.changes.items():
        if day < lifetime:
            changes[round(day / TICK) * TICK] += "".join(passage.text for passage in passages)
    edges = on_ticks(np.concatenate([schedule.days, list(changes)]))
    reports = np.union1d(edges, _report_days(plan))
    wells = [
        (index, _Wellhead(plan, well, bore, fluids))
        for index, (well, bores) in enumerate(zip(plan.wells, case.bores, strict=True))
        for bore, fluids in zip(bores, _fluids(bores), strict=True)
    ]
    text = []
    for start, end in pairwise(edges):
        period = int(np.searchsorted(schedule.days[1:-1], (start + end) / 2))
        rows: Rows = defaultdict(list)
        for index, well in wells:
            if well.bore.first_day <= start + TICK / 2:
                well.operate(schedule, (period, index), rows)
        steps = np.diff(reports[(reports >= start) & (reports <= end)])
        text += ["\n", comment(f"Day {start:g} to {end:g}"), changes[start]]
        text += [records(keyword, rows[keyword]).text for keyword in _ORDER]
        text.append(array("TSTEP", steps).text)
    return "".join(text)


def _fluids(bores: tuple[Bore, ...]) -> list[tuple[str, ...]]:
    return [("WATER", "GAS")] if len(bores) == 1 else [("WATER",), ("GAS",)]


def _report_days(plan: Plan) -> Floats:
    """Days that do not move with the controls: a changing count of steps would be noise in NPV."""
    edges = plan.controls.step_days
    longest = plan.execution.max_step or min(_LONGEST_STEP, edges[-1] / _FEWEST_STEPS)
    days = [
        np.linspace(start, end, int(np.ceil((end - start) / longest - 1e-9)) + 1)
        for start, end in pairwise(edges)
    ]
    return on_ticks(np.concatenate(days))


class _Wellhead:
    """One well of the deck, and what Flow has been told of it so far."""

    def __init__(self, plan: Plan, well: Well, bore: Bore, fluids: tuple[str, ...]) -> None:
        self.bore = bore
        self._well = well
        self._fluids = fluids
        self._units = UNITS[plan.units]
        self._name = f"'{bore.name}'"
        zones = dict(zip(map(tuple, well.cells.tolist()), well.valve.tolist(), strict=True))
        self._zones = {cell: zones[cell] for cell in bore.cells if zones[cell] >= 0}
        self._openings = dict.fromkeys(self._zones, 1.0)
        self._shut: set[Cell] = set()
        self._introduced = False
        self._flowing_on: Mode | None = None

    def operate(self, schedule: Schedule, at: tuple[int, int], rows: Rows) -> None:
        mode, target = Mode(schedule.mode[at]), float(schedule.target[at])
        self._set_valves(schedule.valves[at], rows)
        flows = len(self._shut) < len(self.bore.cells) and (mode is Mode.BHP or target > 0)
        if self._well.injector:
            self._inject("GAS" if schedule.injects_gas[at] else "WATER", mode, target, flows, rows)
        else:
            self._produce(mode, target, flows, rows)
        if not self._introduced:
            self._introduced = True
            # Flow stops a well that has no drawdown, and tries it again only if asked to.
            rows["WTEST"].append(f"{self._name} 1 P")
            if (water_cut := self._well.shut_in_water_cut) is not None:
                rows["WECON"].append(f"{self._name} 2* {number(water_cut)} 2* WELL")

    def _set_valves(self, valves: Floats, rows: Rows) -> None:
        """WPIMULT compounds, so each factor is the new opening over the last.

        Restating COMPDAT instead would undo whatever else the deck has done to the connection.
        """
        for cell, zone in self._zones.items():
            opening = float(valves[zone])
            where = " ".join(str(index + 1) for index in cell)
            shut = opening < _SHUT_VALVE
            if shut != (cell in self._shut):
                self._shut ^= {cell}
                rows["WELOPEN"].append(f"{self._name} {'SHUT' if shut else 'OPEN'} {where}")
            if not shut and opening != self._openings[cell]:
                rows["WPIMULT"].append(
                    f"{self._name} {number(opening / self._openings[cell])} {where}"
                )
                self._openings[cell] = opening

    def _in_deck_units(self, mode: Mode, target: float) -> str:
        units = self._units
        unit = {Mode.BHP: units.pressure, Mode.GAS_RATE: units.gas}.get(mode, units.liquid)
        return number(target / unit)

    def _inject(self, fluid: str, mode: Mode, target: float, flows: bool, rows: Rows) -> None:
        if fluid not in self._fluids:
            rows["WCONINJE"].append(f"{self._name} {self._fluids[0]} SHUT RATE 0")
            return
        value = self._in_deck_units(mode, target)
        control = f"BHP 2* {value}" if mode is Mode.BHP else f"RATE {value} 1* {self._limit()}"
        rows["WCONINJE"].append(f"{self._name} {fluid} {'OPEN' if flows else 'SHUT'} {control}")

    def _produce(self, mode: Mode, target: float, flows: bool, rows: Rows) -> None:
        name, skipped = _PRODUCER_MODES[mode]
        value = self._in_deck_units(mode, target)
        if flows and self._flowing_on is mode and self._well.shut_in_water_cut is not None:
            # WCONPROD would reopen a well that has watered out.
            rows["WELTARG"].append(f"{self._name} {name} {value}")
            return
        self._flowing_on = mode if flows else None
        items = ["1*"] * 5 + [self._limit()]
        items[skipped] = value
        status = "OPEN" if flows else "SHUT"
        rows["WCONPROD"].append(f"{self._name} {status} {name} {' '.join(items)}")

    def _limit(self) -> str:
        limit = self._well.bhp_limit
        return self._in_deck_units(Mode.BHP, limit) if 0 < limit < np.inf else "1*"
