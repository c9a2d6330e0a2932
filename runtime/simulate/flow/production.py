"""From Flow's summary to Production, with nothing counted that flowed the wrong way."""

from collections.abc import Iterator

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.eclipse.units import UNITS
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.deck import Bore, Case
from wagopt.compiler.plan.economics import STREAMS
from wagopt.compiler.plan.schedule import FOLLOW, Schedule
from wagopt.compiler.plan.wells import Well
from wagopt.runtime.simulate.flow.report_days import TICK
from wagopt.runtime.simulate.flow.summary import Summary
from wagopt.runtime.simulate.flow.vectors import BACKWARD, FORWARD, SOLVENT, Vectors
from wagopt.runtime.simulate.protocol import Detail, Production, SimulationError

_INJECTED = np.array([stream.endswith("_injected") for stream in STREAMS])
_IS_GAS = np.array([stream.startswith("gas") for stream in STREAMS])
# How far oil produced and oil gone from the reservoir may differ: shares of the oil produced,
# and of the oil in place.
_IMBALANCE = 0.01, 1e-4
_NOTICEABLE = 0.001


class Results:
    """One run's summary from day 0 on, in the Plan's units."""

    def __init__(self, plan: Plan, case: Case, summary: Summary, schedule: Schedule) -> None:
        lifetime, self._following = float(schedule.days[-1]), schedule.mode[0] == FOLLOW
        self._plan, self._case, self._summary = plan, case, summary
        self._vectors = Vectors.of(case)
        self._units = UNITS[plan.units]
        self._scale = np.where(_IS_GAS, self._units.gas, self._units.liquid)
        days = summary.field("TIME") - case.history_days
        if days[-1] < lifetime - 2 * TICK:
            raise SimulationError(f"Flow ended early, on day {days[-1]:g} of {lifetime:g}")
        # In single precision, very short steps share a time: each counts with the one after.
        distinct = np.flatnonzero(np.diff(days, append=np.inf) > 0)
        self._rows = distinct[np.abs(days[distinct]).argmin() :]
        self._days = days[self._rows]
        self._days[[0, -1]] = 0.0, lifetime
        self.imbalance = self._check_oil_balance() or self._oil_injected()

    def production(self, detailed: bool, oil_saturation: Floats | None) -> Production:
        totals = self._totals("F", FORWARD)
        totals[:, 0] -= self._summary.field("FOIT")[self._rows] * self._units.liquid
        # Flow books water or gas that goes backwards through a well under the opposite stream,
        # and again under its own when it returns. A deck's own well may have been converted.
        for well, bores, following in self._wells():
            for bore in () if following else bores:
                wrong_way = self._totals("W", FORWARD, bore) * (well.injector != _INJECTED)
                totals[:, 1:] -= wrong_way[:, 1:] + wrong_way[:, [3, 4, 1, 2]]
        if not np.isfinite(totals).all():
            raise SimulationError("Flow's summary holds volumes that are not numbers")
        detail = self._detail(oil_saturation) if detailed else None
        solvent = None
        if self._vectors.has_solvent:
            own = np.column_stack([self._summary.field(f"F{name}") for name in SOLVENT])
            solvent = np.diff(own[self._rows], axis=0) * self._units.gas
        return Production(self._days, np.diff(totals, axis=0), detail, solvent, self._open_wells())

    def _open_wells(self) -> Floats:
        flowed = [
            np.sum([self._totals("W", FORWARD, bore) for bore in bores], axis=0)
            for bores in self._case.bores
        ]
        return np.asarray((np.diff(flowed, axis=1) > 0).any(axis=2).sum(axis=0), dtype=np.float64)

    def _wells(self) -> Iterator[tuple[Well, tuple[Bore, ...], bool]]:
        return zip(self._plan.wells, self._case.bores, self._following, strict=True)

    def _check_oil_balance(self) -> str | None:
        """Oil that appears fails a simulation with the study's controls, which could exploit it.

        Flow also loses oil that crosses through an injector, and that is only said.
        """
        in_place, produced, injected = (
            self._summary.field(vector)[self._rows[self._rows > 0]]
            for vector in ("FOIP", "FOPT", "FOIT")
        )
        net = produced - injected
        gained, gone = net[-1] - net[0], in_place[0] - in_place[-1]
        if abs(gained - gone) <= _IMBALANCE[0] * abs(gained) + _IMBALANCE[1] * in_place[0]:
            return None
        message = (
            f"Flow's oil does not balance: its wells produced {gained:.6g} "
            f"but the reservoir lost {gone:.6g}"
        )
        if gained < gone or (gained > gone and self._following.all()):
            return message
        raise SimulationError(message)

    def _oil_injected(self) -> str | None:
        """Why following a deck gives less oil than its FOPT."""
        produced, injected = (
            np.ptp(self._summary.field(vector)[self._rows]) for vector in ("FOPT", "FOIT")
        )
        if not self._following.all() or injected <= _NOTICEABLE * produced:
            return None
        return (
            f"Flow's wells inject {injected:.6g} of oil, which is taken off FOPT of {produced:.6g}"
        )

    def _totals(self, level: str, names: tuple[str, ...], bore: Bore | None = None) -> Floats:
        summary = self._summary
        columns = [
            summary.well(level + name, bore.name) if bore else summary.field(level + name)
            for name in names
        ]
        return np.asarray(np.column_stack(columns)[self._rows] * self._scale)

    def _detail(self, oil_saturation: Floats | None) -> Detail:
        volumes, pressures, connections = [], [], []
        for well, bores, following in self._wells():
            own = following | (well.injector == _INJECTED)
            net = [
                self._totals("W", FORWARD, bore)
                - self._totals("W", BACKWARD, bore) * (not following)
                for bore in bores
            ]
            volumes.append(np.diff(np.sum(net, axis=0), axis=0) * own)
            # A shut well reports 0, and of a pair one is always shut.
            bhp = np.max([self._summary.well("WBHP", bore.name) for bore in bores], axis=0)
            pressures.append(np.where(bhp > 0, bhp, np.nan)[self._rows[1:]] * self._units.pressure)
            through = [self._connection(bores, i, j, k) for i, j, k in well.cells.tolist()]
            connections.append(np.reshape(through, (-1, len(STREAMS))) * own)
        return Detail(
            np.stack(volumes, axis=1),
            np.column_stack(pressures),
            tuple(connections),
            oil_saturation,
            pressure=self._summary.field("FPR")[np.maximum(self._rows, 1)] * self._units.pressure,
            oil_in_place=self._oil_in_place(),
        )

    def _oil_in_place(self) -> float:
        """On day 0. The summary has no state for the deck's START, so that is worked back."""
        first = self._rows[0]
        row = max(first, 1)
        in_place, produced, injected = map(self._summary.field, ("FOIP", "FOPT", "FOIT"))
        net = produced - injected
        return float(in_place[row] + net[row] - net[first]) * self._units.liquid

    def _connection(self, bores: tuple[Bore, ...], i: int, j: int, k: int) -> Floats:
        volumes = np.zeros(len(STREAMS))
        for stream, name in enumerate(FORWARD):
            for bore in bores:
                for vector in self._vectors.of_connection(name):
                    total = self._summary.connection(vector, bore.name, (i, j, k))
                    volumes[stream] += total[-1] - total[self._rows[0]]
        return np.asarray(volumes * self._scale)
