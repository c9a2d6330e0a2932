"""Units as engineers spell them, to and from the one system used inside.

Inside: m, day, bar, mD, degrees, kg, surface m3, dollars and bytes. Shares are fractions, and
interest is per year of 365 days.
"""

import re
from enum import Enum
from functools import cache
from typing import Literal

from wagopt.dsl.diagnostics import did_you_mean, listing

System = Literal["field", "metric"]

ATMOSPHERE = 1.01325
FOOT = 0.3048
PSI = 0.06894757293168362
BARREL = 0.158987294928
MSCF = 1000 * FOOT**3
POUND = 0.45359237
YEAR = 365.0


class Dimension(Enum):
    """What a quantity measures: its name in messages, and its usual field and metric units."""

    LENGTH = ("a length", "ft", "m")
    PRESSURE = ("a pressure", "psi", "bar")
    TIME = ("a time", "days", "days")
    PERMEABILITY = ("a permeability", "mD", "mD")
    ANGLE = ("an angle", "deg", "deg")
    MASS = ("a mass", "tonne", "tonne")
    LIQUID_VOLUME = ("a liquid volume", "STB", "m3")
    GAS_VOLUME = ("a gas volume", "Mscf", "m3")
    LIQUID_RATE = ("a liquid rate", "STB/day", "m3/day")
    GAS_RATE = ("a gas rate", "Mscf/day", "m3/day")
    GAS_OIL_RATIO = ("a gas volume per oil volume", "Mscf/STB", "m3/m3")
    MONEY = ("an amount of money", "$", "$")
    MONEY_RATE = ("an amount of money per time", "$/year", "$/year")
    LIQUID_PRICE = ("a price per volume", "$/STB", "$/m3")
    GAS_PRICE = ("a price per gas volume", "$/Mscf", "$/m3")
    MASS_PRICE = ("a price per mass", "$/tonne", "$/tonne")
    SHARE = ("a percentage", "%", "%")
    PORE_VOLUME = ("a share of the hydrocarbon pore volume", "% HCPV", "% HCPV")
    INTEREST = ("a rate per year", "%/year", "%/year")
    MEMORY = ("an amount of memory", "GB", "GB")

    @property
    def phrase(self) -> str:
        return self.value[0]

    def usual_unit(self, system: System) -> str:
        """The unit in which output shows it."""
        return self.value[1 if system == "field" else 2]

    @property
    def usual_units(self) -> list[str]:
        """The field and the metric one; once if they are the same."""
        return list(dict.fromkeys(self.value[1:]))


def _table(*rows: tuple[str, float]) -> dict[str, float]:
    return {name: size for names, size in rows for name in names.split()}


_FIELD_UNITS = re.compile("ft3?|feet|foot|in|inch(es)?|psia?|m*stb|(m*|k)bbls?|barrels?|b|.*cf")
_CUBIC_METRES = ("m3 sm3 scm stm3", 1.0)
_SIMPLE = {
    Dimension.LENGTH: _table(
        ("ft feet foot", FOOT),
        ("in inch inches", FOOT / 12),
        ("m metre metres meter meters", 1),
        ("km", 1e3),
        ("cm", 1e-2),
        ("mm", 1e-3),
    ),
    Dimension.PRESSURE: _table(
        ("psi psia", PSI),
        ("bar bara bars barsa", 1),
        ("MPa MPaa", 10),
        ("kPa kPaa", 1e-2),
        ("Pa", 1e-5),
        ("atm atma", ATMOSPHERE),
    ),
    Dimension.TIME: _table(
        ("days day d", 1),
        ("years year yr yrs y a annum", YEAR),
        ("months month", YEAR / 12),
        ("weeks week", 7),
        ("hours hour hr hrs h", 1 / 24),
        ("minutes minute min", 1 / 1440),
        ("seconds second sec s", 1 / 86400),
    ),
    Dimension.PERMEABILITY: _table(("mD millidarcy mdarcy", 1), ("darcy D", 1e3)),
    Dimension.ANGLE: _table(("deg degree degrees °", 1)),
    Dimension.MASS: _table(("tonne tonnes t", 1e3), ("kg", 1), ("lb", POUND)),
    Dimension.LIQUID_VOLUME: _table(
        ("STB bbl bbls barrel barrels b", BARREL),
        ("MSTB Mbbl kbbl", 1e3 * BARREL),
        ("MMSTB MMbbl", 1e6 * BARREL),
        _CUBIC_METRES,
    ),
    Dimension.GAS_VOLUME: _table(
        ("Mscf Mcf kscf", MSCF),
        ("MMscf MMcf", 1e3 * MSCF),
        ("Bscf Bcf", 1e6 * MSCF),
        ("scf ft3", MSCF / 1e3),
        _CUBIC_METRES,
        ("ksm3 e3m3", 1e3),
        ("MMsm3 e6m3", 1e6),
    ),
    Dimension.MONEY: _table(("$ USD US$", 1), ("k$ kUSD", 1e3), ("MM$ MMUSD", 1e6)),
    Dimension.SHARE: _table(("% percent", 1e-2)),
    Dimension.PORE_VOLUME: _table(("%HCPV", 1e-2), ("HCPV", 1)),
    Dimension.MEMORY: _table(("GB", 1e9), ("MB", 1e6), ("TB", 1e12), ("GiB", 2**30)),
}
_BY_LOWER = {kind: {n.lower(): size for n, size in row.items()} for kind, row in _SIMPLE.items()}
_QUOTIENTS = {
    Dimension.LIQUID_RATE: (Dimension.LIQUID_VOLUME, Dimension.TIME),
    Dimension.GAS_RATE: (Dimension.GAS_VOLUME, Dimension.TIME),
    Dimension.GAS_OIL_RATIO: (Dimension.GAS_VOLUME, Dimension.LIQUID_VOLUME),
    Dimension.MONEY_RATE: (Dimension.MONEY, Dimension.TIME),
    Dimension.LIQUID_PRICE: (Dimension.MONEY, Dimension.LIQUID_VOLUME),
    Dimension.GAS_PRICE: (Dimension.MONEY, Dimension.GAS_VOLUME),
    Dimension.MASS_PRICE: (Dimension.MONEY, Dimension.MASS),
    Dimension.INTEREST: (Dimension.SHARE, Dimension.TIME),
}
_CONTRACTIONS = {
    **dict.fromkeys(["bpd", "bopd", "bwpd", "bwipd", "blpd", "bfpd"], "stb/d"),
    **dict.fromkeys(["mbpd", "mbopd", "mbwpd"], "mstb/d"),
    **{
        volume + daily: f"{volume}/d"
        for volume in ["stb", "mstb", "scf", "mscf", "mmscf", "mcf", "mmcf", "m3", "sm3"]
        for daily in ["d", "pd"]
    },
}
# Spellings that mean different sizes to different people are refused, with the reason.
_DOUBTFUL = {
    "psig": "pressures are absolute: add 14.7 and write `psi`",
    "barg": "pressures are absolute: add 1.013 and write `bar`",
    "kpag": "pressures are absolute: add 101.3 and write `kPa`",
    "mpag": "pressures are absolute: add 0.1013 and write `MPa`",
    "nm3": "normal conditions are colder than standard ones: multiply by 1.055 and write `sm3`",
    **dict.fromkeys(
        ["rb", "rm3"], "volumes are at the surface: divide by the volume factor, for `STB` or `sm3`"
    ),
    **dict.fromkeys(["ton", "tons"], "a ton has three sizes: write `tonne` for 1000 kg"),
    **dict.fromkeys(
        ["mm3", "msm3"],
        "M means a thousand to some and a million to others: write `ksm3` or `MMsm3`",
    ),
    **dict.fromkeys(
        ["m$", "musd"], "M means a thousand to some and a million to others: write `k$` or `MM$`"
    ),
}
_MASSES = {*_BY_LOWER[Dimension.MASS], "kt", "mt", "tpd", "mtpa"}


def size_of(unit: str, dimension: Dimension) -> float | None:
    """One `unit` in the inside system, or None if it is no unit of that dimension."""
    parts = _parts(unit)
    kinds = _QUOTIENTS.get(dimension, (dimension,))
    if len(parts) != len(kinds):
        return None
    sizes = [_BY_LOWER[kind].get(part, 0.0) for kind, part in zip(kinds, parts, strict=True)]
    if not all(sizes):
        return None
    if dimension is Dimension.INTEREST:  # another period would raise the question of compounding
        return sizes[0] if sizes[1] == YEAR else None
    return sizes[0] / sizes[1] if len(sizes) == 2 else float(sizes[0])


def to_internal(value: float, unit: str, dimension: Dimension) -> float:
    """`value unit` in the inside system. Check a user's unit with `size_of` first."""
    return value * _known_size(unit, dimension)


def from_internal(value: float, unit: str, dimension: Dimension) -> float:
    """An inside value in `unit`."""
    return value / _known_size(unit, dimension)


def shown(value: float, dimension: Dimension, system: System) -> str:
    """An inside value for a message, in the usual unit."""
    unit = dimension.usual_unit(system)
    return f"{from_internal(value, unit, dimension):.5g} {unit}"


def dimension_of(unit: str) -> Dimension | None:
    """The first dimension that `unit` can measure, to say what the user wrote instead."""
    return next((kind for kind in Dimension if size_of(unit, kind)), None)


def ambiguity_of(unit: str) -> str | None:
    """Why a spelling that engineers do use is refused."""
    return next((_DOUBTFUL[part] for part in _parts(unit) if part in _DOUBTFUL), None)


def conversion_for(unit: str, dimension: Dimension) -> str | None:
    """Help where the number must change too, so that no mere change of unit may be suggested."""
    parts = set(_parts(unit))
    if dimension in (Dimension.GAS_RATE, Dimension.GAS_PRICE) and parts & _MASSES:
        return "gas is counted by volume: a tonne of CO2 is about 18.9 Mscf, or 535 m3"
    if parts & {"eur", "gbp", "nok", "cad", "aud"}:
        return "money is in `$`"
    return ambiguity_of(unit)


def unit_help(unit: str, dimension: Dimension) -> str:
    """What to write in place of a unit that does not serve."""
    close = dimension is not Dimension.INTEREST and did_you_mean(unit, spellings(dimension))
    return (
        conversion_for(unit, dimension) or close or f"give it in {listing(dimension.usual_units)}"
    )


def system_of(unit: str) -> System:
    """Field if any part of a unit is counted in feet, inches, psi, barrels or cubic feet."""
    return "field" if any(map(_FIELD_UNITS.fullmatch, _parts(unit))) else "metric"


def spellings(dimension: Dimension) -> list[str]:
    """One spelling for each size of a dimension's units, for suggestions and the reference."""
    if dimension is Dimension.INTEREST:
        return ["%/year"]
    if dimension in _QUOTIENTS:
        above, below = _QUOTIENTS[dimension]
        divisors = ["day"] if below is Dimension.TIME else spellings(below)
        if dimension is Dimension.MONEY_RATE:
            divisors = ["year", "month", "day"]
        tops = ["$"] if above is Dimension.MONEY and below is not Dimension.TIME else None
        return [f"{top}/{bottom}" for top in tops or spellings(above) for bottom in divisors]
    return [names[0] for names in synonyms(dimension)]


def synonyms(dimension: Dimension) -> list[list[str]]:
    """Every spelling of each unit of a dimension; none for a quotient of two others."""
    by_size: dict[float, list[str]] = {}
    for name, size in _SIMPLE.get(dimension, {}).items():
        by_size.setdefault(size, []).append(name)
    return list(by_size.values())


@cache  # a controls file asks once for each row, at every checkpoint
def _known_size(unit: str, dimension: Dimension) -> float:
    size = size_of(unit, dimension)
    if size is None:
        raise ValueError(f"`{unit}` does not measure {dimension.phrase}")
    return size


def _parts(unit: str) -> list[str]:
    plain = "".join(unit.lower().replace(" per ", "/").split())
    plain = plain.replace("³", "3").replace("^3", "3")
    return _CONTRACTIONS.get(plain, plain).split("/")
