import math

import numpy as np
import pytest

from wagopt.runtime.profiles.cash import payback
from wagopt.runtime.profiles.forecast import percentiles
from wagopt.runtime.simulate.cash_flow import CashFlow


@pytest.mark.parametrize(
    ("sales", "capital", "day"),
    [
        ([40, 40, 40], [-60, 0, 0], 150),
        ([40, 40, 40], [-20, 0, -90], 275),  # a second payment undoes the first payback
        ([40, 40, 40], [-10, 0, 0], 25),
        ([40, 40, 40], [0, -30, 0], 0),
        ([40, 40, 40], [-121, 0, 0], math.inf),
    ],
)
def test_payback_is_when_cash_turns_positive_for_good(sales, capital, day):
    terms = {"oil_sales": np.array(sales, float), "capital": np.array(capital, float)}
    cash = CashFlow(np.array([0.0, 100, 200, 300]), terms, np.zeros(3), 300.0)
    assert payback(cash) == pytest.approx(day)


def test_a_realization_that_never_pays_back_leaves_the_lower_percentiles_finite():
    assert list(percentiles([1, 2, math.inf], None)) == [pytest.approx(1.2), 2, math.inf]
