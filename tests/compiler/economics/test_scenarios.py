import pytest

from wagopt.runtime.execute.simulation import simulate_all

ENSEMBLE = "ensemble { permeability = channels(); realizations = 3; held_out = 1 }\n"
PRICES = """economics {
  oil_price = scenarios(low = 300 $/m3, high = file("p.csv"))
  gas_injection = scenarios(high = 0.2 $/m3, low = [0.1 $/m3, 0 $/m3 from 1 year])
}
"""
FILES = {"p.csv": "day,oil_price ($/m3)\n0,600\n100,700"}


def npvs(plan):
    found, _ = simulate_all(plan, plan.controls.schedule(plan.controls.start), workers=1)
    return {each.name: each.npv for each in found.realizations}


def test_each_realization_is_valued_under_each_scenario(compiled):
    together = npvs(compiled(ENSEMBLE + PRICES, FILES))
    alone = {
        "low": "oil_price = 300 $/m3; gas_injection = [0.1 $/m3, 0 $/m3 from 1 year]",
        "high": 'oil_price = file("p.csv"); gas_injection = 0.2 $/m3',
    }
    assert together == {
        f"{name}/{scenario}": npv
        for scenario, prices in alone.items()
        for name, npv in npvs(compiled(f"{ENSEMBLE}economics {{ {prices} }}", FILES)).items()
    }


def test_weights_multiply_and_a_realization_is_held_out_under_all_scenarios(compiled):
    weights = "ensemble { weights = [3, 1, 1]; scenario_weights = [80%, 20%] }"
    plan = compiled(ENSEMBLE + PRICES + weights, FILES)
    assert plan.probabilities() == pytest.approx([0.6, 0.15, 0.2, 0.05])
    unseen = [each.name for each in plan.realizations[-plan.held_out :]]
    assert unseen == ["realization-3/low", "realization-3/high"]


def test_prices_alone_are_a_risk_to_optimize_against(compiled):
    plan = compiled(PRICES + "objective { maximize worst(npv) }", FILES)
    assert len(plan.realizations) == 2
