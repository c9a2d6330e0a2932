import pytest
from numpy.testing import assert_allclose


def test_costs_and_credits_are_given_for_each_period_of_prices(compiled):
    economics = compiled(
        "economics {\n oil_price = [500 $/m3, 400 $/m3 from 1 year, 1 $/m3 from 9 years]\n"
        " water_disposal = 20 $/m3; gas_handling = 0.01 $/m3; discount = 8 %/year\n"
        " co2_credit = [0 $/tonne, 50 $/tonne from 100 days]\n}"
    ).economics
    assert economics.days.tolist() == [0, 100, 365, 720]
    assert_allclose(economics.cash[0], [500, -20, -0.01, -30, -0.05])
    assert_allclose(economics.cash[2], [400, -20, -0.01, -30, -0.05])
    assert_allclose(economics.co2_credit, [0, 0.05, 0.05])
    assert economics.discount == pytest.approx(0.08)


@pytest.mark.parametrize(("process", "cost"), [("wag", 30), ("sag", 70)])
def test_surfactant_water_is_paid_for_under_sag_alone(compiled, process, cost):
    plan = compiled(
        f"schedule {{ injection = {process}(cycles = 2) }}\n"
        "economics { surfactant_water = 70 $/m3 }"
    )
    assert plan.economics.cash[0, 3] == -cost
    assert (plan.foam is not None) == (process == "sag")
