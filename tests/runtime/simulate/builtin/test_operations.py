"""Operations made by hand, on two layers that meet only in the wells."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.smoothness import departure
from wagopt.compiler.plan.operations import Status, idle_operations
from wagopt.compiler.plan.schedule import FOLLOW, Mode
from wagopt.runtime.simulate.builtin.wells.operations import operations_of
from wagopt.runtime.simulate.protocol import SimulationError

OIL, WATER, GAS, WATER_IN, GAS_IN = range(5)
INJECTOR, PRODUCER = 0, 1
STUDY = """
reservoir {
  grid = 7 x 7 x 2; cell = 60 x 60 x 10 m; top = 2500 m; porosity = 0.2
  pressure = 300 bar; fluid = co2_oil
}
ensemble { permeability = 50 mD; kv_kh = 0.1 }
wells { max_bhp = 400 bar; injector I at (1, 1); producer P at (7, 7) }
schedule { lifetime = 960 days; step = 480 days; injection = wag(cycles = 1) }
controls {
  fix bhp of P at 250 bar
  fix gas_rate of I at 20000 m3/day; fix water_rate of I at 100 m3/day
}
economics { oil_price = 500 $/m3; water_injection = 1 $/m3; gas_injection = 0.01 $/m3 }
"""


class Layers:
    """The wells follow `operations`, which a test edits in place."""

    def __init__(self, plan, days, overpressure):
        (realization,) = plan.realizations
        one = operations_of(plan, realization)
        self.operations = idle_operations(np.array(days, float), plan.wells)
        self.operations.status[:], self.operations.retest[:] = Status.OPEN, 0
        self.operations.reference_depth[:] = one.reference_depth
        for index, own in zip(self.operations.well_index, one.well_index, strict=True):
            index[:] = own
        self.operations.crossflow[:] = True
        self.limits = self.operations.limits
        self.limits[:, PRODUCER, Mode.BHP] = 250
        self.limits[:, INJECTOR, Mode.WATER_RATE] = 100

        reservoir = realization.reservoir
        pressure = reservoir.initial.pressure + np.array([0, overpressure])[:, None, None]
        reservoir = replace(
            reservoir,
            initial=replace(reservoir.initial, pressure=pressure),
            transmissibility=reservoir.transmissibility * np.array([1, 1, 0])[:, None, None, None],
        )
        realization = replace(realization, reservoir=reservoir, operations=self.operations)
        self.schedule = plan.controls.schedule(plan.controls.start)
        self.schedule = replace(self.schedule, mode=np.full_like(self.schedule.mode, FOLLOW))
        layout = replace(plan.controls.layout, mode=self.schedule.mode)
        controls = replace(plan.controls, layout=layout)
        self.plan = replace(plan, realizations=(realization,), controls=controls)


@pytest.fixture
def layers(plan_of):
    plan = plan_of(STUDY, base=None)
    return lambda days=(0, 960), overpressure=0: Layers(plan, days, overpressure)


def rates(production, well):
    return production.detail.well_volumes[:, well] / np.diff(production.days)[:, None]


def test_a_stopped_well_evens_out_its_layers_and_a_shut_one_does_not(layers, start):
    def difference(status):
        case = layers(overpressure=40)
        case.operations.status[:] = Status.SHUT, status
        simulation = start(case.plan, case.schedule)
        simulation.advance(simulation.steps)
        assert not simulation.production(False).volumes.any()
        top, bottom = simulation.cells.pressure[simulation.model.box.positions()].mean(axis=(1, 2))
        return bottom - top

    assert difference(Status.SHUT) - difference(Status.STOP) == pytest.approx(40, abs=0.2)


@pytest.mark.parametrize("gas", [False, True])
@pytest.mark.parametrize("overpressure", [-60, 60])
def test_crossflow_conserves_each_component_and_holds_the_net_rates(
    layers, start, gas, overpressure
):
    case, fluid, injected = layers(overpressure=overpressure), Mode.WATER_RATE, 5
    if gas:
        case.operations.injects_gas[:, INJECTOR], fluid, injected = True, Mode.GAS_RATE, 1500
    case.limits[:, INJECTOR, fluid] = injected
    case.limits[:, PRODUCER, [Mode.BHP, Mode.OIL_RATE]] = 100, 5
    simulation = start(case.plan, case.schedule)
    cells = simulation.model.mesh.cells
    first = simulation.cells.mass[cells, :3].astype(float).sum(axis=0)
    simulation.advance(simulation.steps)
    production, last = simulation.production(True), simulation.cells.mass[cells, :3].astype(float)
    oil, water, gas_out, water_in, gas_in = production.volumes.sum(axis=0)
    change = [water_in - water, -oil, gas_in - gas_out]
    assert last.sum(axis=0) - first == pytest.approx(change, rel=1e-3, abs=1)
    assert (oil, water_in + gas_in) == pytest.approx((5 * 960, injected * 960), rel=1e-3)
    assert last.min() > -1e-3
    early = start(case.plan, case.schedule)
    early.advance(5)
    assert early.results.connection_volumes[:, OIL].min() < -100


def test_early_oil_is_smooth_in_a_rate_under_crossflow(layers, finish):
    def oil(rate, crossflow=True):
        case = layers(overpressure=-60)
        case.limits[:, INJECTOR, Mode.WATER_RATE] = rate
        case.operations.crossflow[:] = crossflow
        return finish(case.plan, case.schedule).volumes[:12, OIL].sum()

    along = np.linspace(30, 33, 13)
    assert departure(along, np.array([oil(rate) for rate in along])) < 5e-5
    assert oil(30) != pytest.approx(oil(30, crossflow=False), rel=1e-3)


def test_a_producer_keeps_all_its_limits_and_stands_at_one(layers, finish):
    case = layers(days=(0, 480, 960))
    case.operations.injects_gas[1, INJECTOR] = True
    case.limits[:, INJECTOR, [Mode.WATER_RATE, Mode.GAS_RATE]] = 500, 150_000
    limits = {Mode.OIL_RATE: 300, Mode.LIQUID_RATE: 330, Mode.WATER_RATE: 120, Mode.GAS_RATE: 9000}
    case.limits[:, PRODUCER, list(limits)] = list(limits.values())
    case.limits[:, PRODUCER, Mode.BHP] = 100
    made = rates(finish(case.plan, case.schedule), PRODUCER)
    used = np.column_stack([made[:, OIL], made[:, :GAS].sum(axis=1), made[:, WATER], made[:, GAS]])
    used /= list(limits.values())
    assert used.max() < 1.001
    assert np.median(used.max(axis=1)) > 0.999
    assert len(set(used.argmax(axis=1))) >= 3


def test_a_well_on_stream_half_the_time_makes_half_its_rate(layers, finish):
    case = layers()
    case.operations.efficiency[:] = 0.5
    case.limits[:, PRODUCER, Mode.OIL_RATE] = 80
    totals = finish(case.plan, case.schedule).volumes.sum(axis=0)
    assert totals[[OIL, WATER_IN]] == pytest.approx([40 * 960, 50 * 960], rel=1e-4)


@pytest.mark.parametrize(("retest", "retried"), [(np.inf, False), (np.inf, True), (1, False)])
def test_a_producer_that_cannot_flow_never_injects_and_waits_to_be_tried_again(
    layers, finish, retest, retried
):
    case = layers(days=(0, 500, 960))
    case.limits[:, PRODUCER, Mode.BHP] = 320
    case.operations.retest[:], case.operations.retried[1] = retest, retried
    production = finish(case.plan, case.schedule)
    made = rates(production, PRODUCER)
    assert made.min() == 0
    flowing = production.days[:-1][made[:, OIL] > 0]
    if retest == 1:
        assert 0 < flowing[0] < 200
    else:
        assert list(flowing[:1]) == [500] * retried


def test_steps_end_only_on_the_decks_days_that_the_schedule_does_not_override(layers, start):
    case = layers(days=(0, 100, 333, 960))
    case.limits[1:, INJECTOR, Mode.WATER_RATE] = 50
    case.operations.well_index[PRODUCER][2, 0] = 0
    assert {100, 333} <= set(start(case.plan, case.schedule).controls.days)
    case.schedule.mode[0, INJECTOR] = Mode.WATER_RATE
    assert {100, 333} & set(start(case.plan, case.schedule).controls.days) == {333}


def test_a_change_each_month_for_decades_takes_one_step_each(layers, start):
    case = layers(days=np.linspace(0, 960, 361))
    case.limits[::2, INJECTOR, Mode.WATER_RATE] = 50
    assert start(case.plan, case.schedule).steps == 360


@pytest.mark.parametrize(
    ("well", "limit", "reason"),
    [(INJECTOR, 6895, r"cell \(1, 1, \d\) rises above 2230 bar"), (PRODUCER, 1, "falls below 0.5")],
)
def test_a_pressure_past_the_tables_fails_the_simulation(layers, finish, well, limit, reason):
    case = layers()
    case.operations.status[:, 1 - well] = Status.SHUT
    case.operations.reference_depth[:] = 2600
    case.limits[:, well, [Mode.BHP, Mode.WATER_RATE]] = limit, 5000
    with pytest.raises(SimulationError, match=reason):
        finish(case.plan, case.schedule)
