import dataclasses
import pickle

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from wagopt.compiler import compile_study
from wagopt.compiler.plan.execution import BatchCluster, Execution
from wagopt.compiler.plan.fluid import Foam, Miscibility
from wagopt.compiler.plan.stages import Measure, Multiscale, Stage
from wagopt.dsl import read_study

# Each field unit in metric ones, from their definitions.
METRIC = {
    "ft": (0.3048, "m"),
    "psi": (0.45359237 * 9.80665 / 0.0254**2 / 1e5, "bar"),
    "STB/day": (42 * 231 * 0.0254**3, "m3/day"),
    "Mscf/day": (1000 * 0.3048**3, "m3/day"),
    "$/STB": (1 / (42 * 231 * 0.0254**3), "$/m3"),
    "$/Mscf": (1 / (1000 * 0.3048**3), "$/m3"),
}


def assert_alike(one, other):
    if dataclasses.is_dataclass(one):
        for field in dataclasses.fields(one):
            assert_alike(getattr(one, field.name), getattr(other, field.name))
    elif isinstance(one, tuple):
        for pair in zip(one, other, strict=True):
            assert_alike(*pair)
    elif isinstance(one, float | np.ndarray):
        np.testing.assert_allclose(np.float64(one), np.float64(other), rtol=1e-7, atol=1e-12)
    else:
        assert one == other


@settings(
    max_examples=10,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
@given(
    size=st.integers(30, 500),
    pressure=st.floats(3000, 6000),
    rate=st.floats(10, 9000),
    channels=st.booleans(),
)
def test_a_study_compiles_to_the_same_plan_in_field_and_metric_units(
    compiled, size, pressure, rate, channels
):
    def plan(metric):
        def q(template, unit, *values):
            factor, name = METRIC[unit] if metric else (1, unit)
            return f"{template.format(*(repr(value * factor) for value in values))} {name}"

        geology = f"gaussian(mean_lnk = 4, std_lnk = 1, range = {q('{}', 'ft', 3 * size)})"
        gas = q("{}..{}", "Mscf/day", 0, 1e4), q("{}", "Mscf/day", rate)
        prices = q("{}", "$/STB", 80), q("{}", "$/Mscf", 2)
        return compiled(f"""
            reservoir {{
              cell = {q("{} x {} x {}", "ft", size, 100, 20)}; top = {q("{}", "ft", 9000)}
              pressure = {q("{}", "psi", pressure)}
            }}
            ensemble {{ realizations = 2; permeability = {"channels()" if channels else geology} }}
            wells {{ diameter = {q("{}", "ft", 0.5)}; max_bhp = {q("{}", "psi", 7000)} }}
            controls {{
              vary bhp of P1 in {q("{}..{}", "psi", 1000, pressure)} from {q("{}", "psi", 2000)}
              fix liquid_rate of P2 at {q("{}", "STB/day", rate)}
              vary gas_rate of injectors in {gas[0]} from {gas[1]}
              max_gas_injection = {q("{}", "Mscf/day", 19000)}
            }}
            economics {{ oil_price = {prices[0]}; gas_injection = {prices[1]} }}
        """)

    field, metric = plan(False), plan(True)
    assert (field.units, metric.units) == ("field", "metric")
    for part in ("realizations", "wells", "controls", "economics", "stages"):
        assert_alike(getattr(field, part), getattr(metric, part))


def test_the_channel_ensemble_has_832_controls_and_shares_what_realizations_have_in_common(channel):
    plan = pickle.loads(pickle.dumps(compile_study(read_study(channel / "robust.wag"))))
    assert plan.controls.start.size == 832
    assert plan.warnings == ()
    for part in ("grid", "fluid", "initial", "pore_volume", "porosity"):
        assert len({id(getattr(member.reservoir, part)) for member in plan.realizations}) == 1


def test_egg_compiles_from_its_grid_files(shared_cases):
    plan = compile_study(read_study(shared_cases / "egg" / "egg.wag"))
    assert [member.name for member in plan.realizations[:2]] == ["realization-6", "realization-10"]
    assert plan.realizations[0].reservoir.pore_volume.sum() == pytest.approx(
        18553 * 8 * 8 * 4 * 0.2
    )
    assert (plan.controls.start.size, plan.warnings) == (80, ())


def test_stages_take_the_optimizer_block_under_their_own_settings(compiled):
    plan = compiled("""
        ensemble { permeability = channels(); realizations = 5; held_out = 2 }
        optimizer { method = enopt; seed = 4; correlation = 1 year; multiscale = hi_mo(split = 3) }
        objective {
          maximize mean(oil_produced)
          then minimize cvar(npv, 50%) keeping 90% { ratio = 3:2; multiscale = off }
        }
    """)
    shared = {"method": "enopt", "seed": 4, "correlation": 365}
    assert plan.held_out == 2
    assert plan.stages == (
        Stage(Measure("mean", "oil_produced"), multiscale=Multiscale(split=3), **shared),
        Stage(Measure("cvar", "npv", 0.5), maximize=False, keeping=0.9, ratio=1.5, **shared),
    )


def test_foam_and_miscibility_reach_the_plan(compiled):
    plan = compiled("""
        reservoir {
          miscibility = todd_longstaff(pressure = 200 bar, mixing = 0.5, transition = 9 bar)
        }
        schedule { injection = sag(cycles = 2, strength = 20, oil_limit = 0.4) }
    """)
    assert plan.miscibility == Miscibility(200, 9, 0.5)
    assert plan.foam == Foam(20, 0.005, 0.001, 0.3, 50, 0.4)


def test_execution_has_times_by_the_clock_in_seconds_and_the_callers_simulator(compiled):
    plan = compiled(
        "execution {\n time_step = 5 days; time_limit = 2 min; failure_share = 50%\n"
        ' executor = pbs(jobs = 2, cores = 3, memory = 1 GB, walltime = 1 hour, queue = "q")\n}',
        simulator="flow",
    )
    cluster = BatchCluster("pbs", 2, 3, 1e9, 3600.0, "q")
    assert_alike(plan.execution, Execution("flow", 5.0, 120.0, 0.5, cluster))
    assert plan.settings["execution.simulator"] == "flow"
