import pytest
from reports import MSCF, STB

from wagopt.runtime.display.units import amount, stream_unit


@pytest.mark.parametrize(
    ("stream", "system", "m3", "name", "shown"),
    [
        ("oil_produced", "field", 900 * STB, "STB", 900),
        ("oil_produced", "metric", 2e6, "million m3", 2),
        ("gas_injected", "field", 5e4 * MSCF, "MMscf", 50),
        ("gas_injected", "field", 3e6 * MSCF, "Bscf", 3),
    ],
)
def test_a_unit_grows_with_its_values(stream, system, m3, name, shown):
    unit = stream_unit(stream, system).scaled_to([m3, 0])
    assert (unit.name, m3 / unit.size) == (name, pytest.approx(shown))


def test_an_amount_carries_the_unit_of_its_quantity():
    assert amount(25_000 * STB, "oil_produced", "field") == "25 thousand STB"
    assert amount(1234.4, "co2_stored", "field") == "1,234 tonnes"
