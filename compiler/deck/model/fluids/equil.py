"""EQUIL, and the tables against depth that go with it."""

from collections.abc import Callable

import numpy as np

from wagopt.compiler import limits
from wagopt.compiler.arrays import Floats
from wagopt.compiler.deck.composition import composition_by_depth
from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.deck.keyword import Keyword
from wagopt.compiler.eclipse.items import Record
from wagopt.compiler.eclipse.units import DeckUnits
from wagopt.compiler.fluids.properties import saturated_gas, saturated_oil
from wagopt.compiler.fluids.table import Table
from wagopt.compiler.plan.fluid import Fluid
from wagopt.compiler.reservoir.hydrostatic import Equilibration
from wagopt.dsl.diagnostics import StudyError

_COLUMNS = {"RSVD": "Rs", "PBVD": "bubble point", "RVVD": "Rv", "PDVD": "dew point"}


def equil_records(equil: Keyword) -> list[Record]:
    scanner = equil.scanner()
    records = [scanner.record(equil.item)]
    while not scanner.at_end() and len(record := scanner.record(equil.item)):
        records.append(record)
    return records


def read_equilibration(
    deck: Assembly, record: Record, region: int, fluid: Fluid, units: DeckUnits
) -> Equilibration:
    datum, water_contact, gas_contact = (
        record.number(at, "depth", 0) * units.length for at in (0, 2, 4)
    )
    pressure = record.number(1, "pressure") * units.pressure
    pcow, pcog = (record.number(at, "capillary pressure", 0) * units.pressure for at in (3, 5))
    if fluid.gas is None:
        gas_contact, pcog = -np.inf, 0
    if not fluid.has_water:
        water_contact, pcow = np.inf, 0
    if fluid.composition:
        if (kind := record[9]) and kind.integer() != 1:
            help = "write 1, and give the composition of any gas cap in ZMFVD"
            raise StudyError.at(
                kind.place, f"{kind.text} as item 10 of EQUIL is not modelled", help
            )
        mixtures = composition_by_depth(deck, fluid.composition, region, units.length)
        return Equilibration(
            fluid, datum, pressure, water_contact, water_capillary=pcow, composition=mixtures
        )

    def by_depth(
        at: int,
        names: tuple[str, str],
        most: Callable[[Fluid, Floats], Floats],
        unit: tuple[float, float],
    ) -> Callable[[Floats], Floats]:
        """The first of `names` gives what is held, and the second the pressure that saturates."""
        if record.number(at, f"{names[0]} table", 0) <= 0:
            if not np.isclose(datum, gas_contact):
                message = f"without {names[0]}, EQUIL's datum must be at the gas-oil contact"
                raise StudyError.at(record.place, message)
            held = most(fluid, np.array(pressure + pcog * (names[0] == "RVVD")))
            return lambda depth: np.full_like(depth, held)
        keyword = deck.last("SOLUTION", names[0]) or deck.last("SOLUTION", names[1])
        if keyword is None:
            raise StudyError.at(
                record.place, f"item {at + 1} of EQUIL asks for {' or '.join(names)}"
            )
        depths, values = _depth_table(keyword, region)
        depths = depths * units.length
        if keyword.name == names[0]:
            return lambda depth: np.interp(depth, depths, values * unit[0] / unit[1])
        return lambda depth: most(fluid, np.interp(depth, depths, values) * units.pressure)

    dissolved = vaporized = None
    if deck.last("RUNSPEC", "DISGAS"):
        dissolved = by_depth(6, ("RSVD", "PBVD"), saturated_oil, (units.gas, units.liquid))
    if fluid.wet_gas:
        vaporized = by_depth(7, ("RVVD", "PDVD"), saturated_gas, (units.liquid, units.gas))
    return Equilibration(
        fluid, datum, pressure, water_contact, gas_contact, pcow, pcog, dissolved, vaporized
    )


def _depth_table(keyword: Keyword, region: int) -> tuple[Floats, Floats]:
    numbers = keyword.of_equilibration_region(region, 2 * limits.TABLE_ROWS)
    column = _COLUMNS[keyword.name]
    table = Table(numbers, ("depth", column), 1)
    table.require(column, table[column] >= 0, "must not be negative")
    return table["depth"], table[column]
