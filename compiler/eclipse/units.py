"""Eclipse's two usual unit systems, as factors into the one used inside."""

from dataclasses import dataclass

from wagopt.dsl.units import BARREL, FOOT, MSCF, POUND, PSI, System


@dataclass(frozen=True)
class DeckUnits:
    """The size of a deck's unit of each quantity."""

    length: float
    pressure: float
    liquid: float  # volume at the surface, and any volume in the reservoir
    gas: float  # volume at the surface
    density: float


UNITS: dict[System, DeckUnits] = {
    "field": DeckUnits(FOOT, PSI, BARREL, MSCF, POUND / FOOT**3),
    "metric": DeckUnits(1.0, 1.0, 1.0, 1.0, 1.0),
}
