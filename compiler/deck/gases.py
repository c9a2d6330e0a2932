"""What a deck says of its gases, read without building its grid, as for Flow."""

from collections.abc import Collection

import numpy as np

from wagopt.compiler import limits
from wagopt.compiler.arrays import Floats
from wagopt.compiler.deck.composition import read_composition
from wagopt.compiler.deck.header import Header
from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.deck.keyword import Keyword
from wagopt.compiler.eclipse.units import UNITS
from wagopt.compiler.fluids.tables import AIR_DENSITY
from wagopt.compiler.reservoir.field import Gases
from wagopt.dsl.diagnostics import StudyError

_DEFAULT_DENSITY = 1.0  # Eclipse's, in kg/m3
_CO2_MODELS = ("CO2STORE", "CO2STOR", "CO2SOL")
_INJECTION = ("WCONINJE", "WCONINJH")
# Each operation on arrays, and the item of its records that names the array that it changes.
_OPERATIONS = {
    **dict.fromkeys(("EQUALS", "ADD", "MULTIPLY", "OPERATE", "MINVALUE", "MAXVALUE"), 0),
    **dict.fromkeys(("EQUALREG", "ADDREG", "MULTIREG", "OPERATER"), 0),
    **dict.fromkeys(("COPY", "COPYBOX", "COPYREG"), 1),
}


def read_gases(decks: Collection[Assembly], header: Header) -> Gases:
    """The densities are those of the first realization's first region."""
    first, unit = next(iter(decks)), UNITS[header.units].density
    if fluid := read_composition(first, header):
        density = float(fluid.streams[0] @ fluid.eos.molar_mass) / fluid.eos.standard_volume
        return Gases(density, None, None, True, any(map(_injects_gas, decks)), fluid)
    flags = {keyword.name for keyword in first.section("RUNSPEC")}
    solvent = _property(first, "SDENSITY", 0) * unit or _DEFAULT_DENSITY
    gas = _property(first, "DENSITY", 2) * unit or _property(first, "GRAVITY", 2) * AIR_DENSITY
    return Gases(
        density=gas or _DEFAULT_DENSITY,
        solvent_density=solvent if "SOLVENT" in flags else None,
        co2_model=next((name for name in _CO2_MODELS if name in flags), None),
        in_place=header.has_gas and any(_may_start_with_gas(deck, header) for deck in decks),
        injected_by_deck=any(map(_injects_gas, decks)),
    )


def _property(deck: Assembly, name: str, index: int) -> float:
    """0 if it is not given."""
    keyword = deck.last("PROPS", name)
    return keyword.record.number(index, "density", 0) if keyword else 0


def _injects_gas(deck: Assembly) -> bool:
    return any(
        (fluid := record[1]) and fluid.text.upper() == "GAS"
        for keyword in deck.section("SCHEDULE")
        if keyword.name in _INJECTION
        for record in keyword.records
    )


def _may_start_with_gas(deck: Assembly, header: Header) -> bool:
    """Dissolved or free. The answer is yes unless the deck plainly has none."""
    if deck.last("PROPS", "RSCONST") or deck.last("PROPS", "RSCONSTT"):
        return True
    try:
        if equil := deck.last("SOLUTION", "EQUIL"):
            return _equilibrium_has_gas(deck, equil, header)
        names = ("SGAS", "RS") if header.has_live_oil else ("SGAS",)
        arrays = [_array(deck, "SOLUTION", name) for name in names]
        return any(values is None or values.any() for values in arrays)
    except StudyError:  # for the simulator to judge
        return True


def _equilibrium_has_gas(deck: Assembly, equil: Keyword, header: Header) -> bool:
    regions = _tables(equil)
    if header.has_live_oil:
        by_depth = deck.last("SOLUTION", "RSVD")
        # Without a table, the oil is saturated at the contact.
        if not by_depth or not all(items[6:7].sum() > 0 for items in regions):
            return True
        if any(table[1::2].any() for table in _tables(by_depth)):
            return True
    depths = _array(deck, "GRID", "ZCORN")
    depths = _array(deck, "GRID", "TOPS") if depths is None else depths
    if depths is None:
        return True
    # Items 5 and 6 are the gas-oil contact and its capillary pressure, both 0 by default.
    contacts = np.nan_to_num([[items[4:5].sum(), items[5:6].sum()] for items in regions])
    return bool(contacts[:, 0].max() > np.nanmin(depths) or contacts[:, 1].any())


def _array(deck: Assembly, section: str, name: str) -> Floats | None:
    """Every value written for an array; None if there is none, or an operation changes it."""
    written = []
    for keyword in deck.section(section):
        if keyword.name == name:
            written.append(keyword.numbers(8 * limits.CELLS).values)
        elif (at := _OPERATIONS.get(keyword.name)) is not None:
            for record in keyword.records:
                if record.required(at, "array").text.upper() == name:
                    if keyword.name != "EQUALS":
                        return None
                    written.append(np.array([record.number(1, "value")]))
    return np.concatenate(written) if written else None


def _tables(keyword: Keyword) -> list[Floats]:
    """One for each region, with NaN for a defaulted value."""
    scanner = keyword.scanner()
    tables: list[Floats] = []
    while not tables or not scanner.at_end():
        tables.append(scanner.numbers(keyword.item, 4 * limits.TABLE_ROWS).values)
    return [table for table in tables if table.size] or tables
