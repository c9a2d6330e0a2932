import pytest

from wagopt.dsl.units import Dimension, from_internal, size_of, spellings, system_of, to_internal


# The factors are those of NIST Special Publication 811.
@pytest.mark.parametrize(
    ("units", "dimension", "size"),
    [
        ("ft FEET", Dimension.LENGTH, 0.3048),
        ("psi PSIA", Dimension.PRESSURE, 0.06894757),
        ("bar bara BARSA", Dimension.PRESSURE, 1),
        ("years yr", Dimension.TIME, 365),
        ("D darcy", Dimension.PERMEABILITY, 1000),
        ("bbl/d stb/D STB/day bopd BWIPD bfpd", Dimension.LIQUID_RATE, 0.1589873),
        ("sm3/day m³/d Sm^3/D m3d", Dimension.LIQUID_RATE, 1),
        ("Mscf/day mscfd MCF/D", Dimension.GAS_RATE, 28.31685),
        ("MMscf/day MMscfd mmscf/d MMscfpd", Dimension.GAS_RATE, 28316.85),
        ("Bcf/d", Dimension.GAS_RATE, 28316850),
        ("e3m3/d ksm3/d", Dimension.GAS_RATE, 1000),
        ("MBPD kbbl/d", Dimension.LIQUID_RATE, 158.9873),
        ("$/STB USD/bbl", Dimension.LIQUID_PRICE, 1 / 0.1589873),
        ("$/tonne usd/t", Dimension.MASS_PRICE, 1e-3),
        ("%/year %/a", Dimension.INTEREST, 0.01),
    ],
)
def test_usual_spellings_convert_both_ways(units, dimension, size):
    for unit in units.split():
        assert to_internal(2, unit, dimension) == pytest.approx(2 * size, rel=1e-6)
        assert from_internal(size, unit, dimension) == pytest.approx(1, rel=1e-6)


@pytest.mark.parametrize(
    ("unit", "dimension"),
    [
        ("STB/day", Dimension.GAS_RATE),
        ("Mscf/day", Dimension.LIQUID_RATE),
        ("Msm3/day", Dimension.GAS_RATE),
        ("m3", Dimension.LIQUID_RATE),
        ("%/month", Dimension.INTEREST),
        ("$/ton", Dimension.MASS_PRICE),
    ],
)
def test_a_unit_of_something_else_or_of_doubtful_size_has_none(unit, dimension):
    assert size_of(unit, dimension) is None


@pytest.mark.parametrize("dimension", Dimension)
def test_every_unit_that_is_suggested_is_accepted_and_the_usual_ones_know_their_system(dimension):
    field, metric = dimension.usual_unit("field"), dimension.usual_unit("metric")
    assert all(size_of(unit, dimension) for unit in [field, metric, *spellings(dimension)])
    assert (system_of(field), system_of(metric)) == (
        "metric" if field == metric else "field",
        "metric",
    )
